package schedule

// A proof is in reach if the lower bound would meet the upper within so many quadruplings of the effort.
// With more, wide problems get worse plans. With fewer, proofs that end in a long last stretch come late.
const quadruplingsInReach = 4

// Outlook guesses whether a proof will come. The lower bound of a wide problem gains about as much from each doubling of
// the effort, so the last two say how many more it needs. The effort may be in any unit.
type Outlook struct {
	// lowers holds the lower bound at the last doublings, the latest last, and effort is that of the latest.
	lowers [3]int64
	effort int64
	begun  bool
}

// Note takes the lower bound after some effort in all. It may be called at any rate.
func (o *Outlook) Note(effort, lower int64) {
	switch {
	case !o.begun:
		*o = Outlook{[...]int64{lower, lower, lower}, effort, true}
	case effort > 2*o.effort:
		o.lowers, o.effort = [...]int64{o.lowers[1], o.lowers[2], lower}, effort
	}
}

// InReach judges the present bounds.
func (o *Outlook) InReach(lower, upper int64) bool {
	return lower-o.lowers[0] >= (upper-lower)/quadruplingsInReach
}
