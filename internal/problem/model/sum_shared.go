package model

// SharedSum is one owner's terms in a sum that several share. Its limits hold for the total of all their terms.
type SharedSum struct {
	Constraint
	// Among names the owners, in ascending order.
	Among []string
}

// SumLimits holds a sum's limits and penalties as its author writes them, each under its key in a file.
type SumLimits map[string]Cost

const (
	atLeastKey      = "at_least"
	atMostKey       = "at_most"
	penaltyUnderKey = "penalty_under"
	penaltyOverKey  = "penalty_over"
)

// Limits returns what all who share the sum must have alike.
func (s *Sum) Limits() SumLimits {
	limits := SumLimits{}
	side := func(limit *Limit, key, penaltyKey string) {
		if limit == nil {
			return
		}
		limits[key] = s.Amount(limit.Total)
		if !limit.Penalty.IsForbidden() {
			limits[penaltyKey] = s.WrittenPenalty(limit)
		}
	}
	side(s.Under, atLeastKey, penaltyUnderKey)
	side(s.Over, atMostKey, penaltyOverKey)
	return limits
}

// Difference returns the first key in which two sums differ. It is empty if they do not.
func (l SumLimits) Difference(other SumLimits) string {
	for _, key := range []string{atLeastKey, atMostKey, penaltyUnderKey, penaltyOverKey} {
		own, has := l[key]
		others, otherHas := other[key]
		if has != otherHas || own.Compare(others) != 0 {
			return key
		}
	}
	return ""
}

// Draft returns a sum with these limits and no terms, whose weights count in at least so many decimals.
func (l SumLimits) Draft(decimals int) *SumDraft {
	at := func(key string) *Cost {
		if amount, has := l[key]; has {
			return &amount
		}
		return nil
	}
	return &SumDraft{
		AtLeast: at(atLeastKey), AtMost: at(atMostKey), PenaltyUnder: at(penaltyUnderKey), PenaltyOver: at(penaltyOverKey),
		leastDecimals: decimals,
	}
}

// AddTerm adds one of another sum's terms, on a variable.
func (d *SumDraft) AddTerm(variable int, from *Sum, column int) {
	d.Mention(variable)
	term := from.Terms[column]
	for at, value := range term.Values {
		d.Add(variable, int(value), from.Amount(term.Weights[at]))
	}
}

// AddTerms adds all the terms of another sum.
func (d *SumDraft) AddTerms(from Constraint) {
	for column, variable := range from.Scope {
		d.AddTerm(variable, from.Sum, column)
	}
}

// FoldConstants adds the constants to all weights of the first variable, of which there must be one. They then leave the
// limits as they are written.
func (d *SumDraft) FoldConstants(p *Problem) {
	for _, amount := range d.constant {
		for value := range p.Variables[d.scope[0]].Domain.Values {
			d.Add(d.scope[0], value, amount)
		}
	}
	d.constant = nil
}

// Scope lists the variables that have been mentioned.
func (d *SumDraft) Scope() []int { return d.scope }

// Extremes returns what the negative weights can add up to, and the positive ones.
func (s *Sum) Extremes() (least, most int64) {
	for _, term := range s.Terms {
		low, high := term.reach(len(term.Weights) + 1)
		least, most = least+low, most+high
	}
	return least, most
}
