package parts

import (
	"errors"
	"math/big"
	"slices"

	"github.com/adopt/adopt/internal/cost/scale"
	"github.com/adopt/adopt/internal/cost/valuation"
	"github.com/adopt/adopt/internal/plan/job"
	"github.com/adopt/adopt/internal/problem/formats"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/messages"
)

var errMalformed = errors.New("a node has described its part in a way that makes no sense")

// outlineVariables returns the outline of a part without its constraints.
func outlineVariables(part *formats.Part) *messages.PartOutline {
	outline := &messages.PartOutline{Name: part.Name, Count: int32(part.Count), Maximize: part.Problem.Maximize}
	if limit := part.Problem.Limit; limit != nil {
		outline.Limit = limit.String()
	}
	indexes := map[*model.Domain]int32{}
	for _, variable := range part.Problem.Variables {
		if _, known := indexes[variable.Domain]; !known {
			domain := &messages.PartDomain{}
			for _, value := range variable.Domain.Values {
				domain.Kinds, domain.Texts = append(domain.Kinds, uint32(value.Kind)), append(domain.Texts, value.Text)
			}
			indexes[variable.Domain], outline.Domains = int32(len(outline.Domains)), append(outline.Domains, domain)
		}
		outline.Variables = append(outline.Variables, &messages.PartVariable{Name: variable.Name, Domain: indexes[variable.Domain]})
	}
	for _, variable := range part.Owned {
		outline.Variables[variable].Owned = true
	}
	return outline
}

// decodeDomains returns the domain of each variable of an outline, and checks all of the outline's indexes.
func decodeDomains(outline *messages.PartOutline) ([]*model.Domain, error) {
	distinct := make([]*model.Domain, len(outline.Domains))
	for i, domain := range outline.Domains {
		if len(domain.Texts) == 0 || len(domain.Texts) != len(domain.Kinds) {
			return nil, errMalformed
		}
		distinct[i] = &model.Domain{}
		for j, text := range domain.Texts {
			distinct[i].Values = append(distinct[i].Values, model.Value{Kind: model.Kind(domain.Kinds[j]), Text: text})
		}
	}
	domains := make([]*model.Domain, len(outline.Variables))
	for i, variable := range outline.Variables {
		if variable.Domain < 0 || int(variable.Domain) >= len(distinct) {
			return nil, errMalformed
		}
		domains[i] = distinct[variable.Domain]
	}
	for _, constraint := range outline.Constraints {
		if constraint.Kind != messages.PartConstraint_TABLE && len(constraint.Scope) == 0 {
			return nil, errMalformed
		}
		if slices.ContainsFunc(constraint.Scope, func(variable int32) bool { return variable < 0 || int(variable) >= len(domains) }) {
			return nil, errMalformed
		}
	}
	if !soundShared(outline) || !soundCopies(outline) {
		return nil, errMalformed
	}
	return domains, nil
}

func encodeSurvey(survey scale.Survey) *messages.PartSurvey {
	return &messages.PartSurvey{
		Constraints: survey.Roundings, Decimals: int32(survey.Decimals), NeededDecimals: int32(survey.Needed),
		SumOfLeast: encodeNumber(survey.SumOfLeast), SumOfGreatest: encodeNumber(survey.SumOfGreatest),
		Least: encodeNumber(survey.Least), Greatest: encodeNumber(survey.Greatest),
	}
}

func decodeSurvey(encoded *messages.PartSurvey) (scale.Survey, error) {
	survey := scale.Survey{
		Roundings: encoded.GetConstraints(), Decimals: int(encoded.GetDecimals()), Needed: int(encoded.GetNeededDecimals()),
		SumOfLeast: decodeNumber(encoded.GetSumOfLeast()), SumOfGreatest: decodeNumber(encoded.GetSumOfGreatest()),
		Least: decodeNumber(encoded.GetLeast()), Greatest: decodeNumber(encoded.GetGreatest()),
	}
	if survey.SumOfLeast == nil || survey.SumOfGreatest == nil || (survey.Least == nil) != (survey.Greatest == nil) ||
		survey.Roundings < 0 || survey.Needed < 0 || survey.Needed > survey.Decimals || survey.Decimals > mostDecimals {
		return survey, errMalformed
	}
	return survey, nil
}

// NewPlan returns what tells a node how to turn its part into shares.
func NewPlan(part Member, plan *job.Plan) *messages.PartPlan {
	own := &messages.PartPlan{
		Agents: part.Agents, Decimals: int32(plan.Scale.Decimals), Floor: encodeNumber(plan.Scale.Floor), FirstSums: part.firstSums(plan.FirstSums),
		Kept: plan.Kept.Encode(part.Agents), Totals: part.totals,
	}
	for _, sharing := range part.shared {
		own.SharedDecimals = append(own.SharedDecimals, int32(sharing.standIn.Decimals))
	}
	return own
}

// decodeEncoding reports false for a scale that no problem has.
func decodeEncoding(deploy *messages.Deploy, maximize bool) (scale.Encoding, bool) {
	encoding := scale.Encoding{
		Decimals: int(deploy.Part.GetDecimals()), Maximize: maximize, Floor: decodeNumber(deploy.Part.GetFloor()), Top: deploy.Job.GetTop(),
	}
	sound := encoding.Decimals >= -mostDecimals && encoding.Decimals <= mostDecimals
	if encoding.Floor == nil {
		return encoding, sound && deploy.Job.GetAggregate() == valuation.SumName
	}
	decimals, isDecimal := encoding.Floor.FloatPrec()
	return encoding, sound && isDecimal && decimals <= mostDecimals
}

func encodeNumber(number *big.Rat) string {
	if number == nil {
		return ""
	}
	return number.RatString()
}

func decodeNumber(text string) *big.Rat {
	number, _ := new(big.Rat).SetString(text)
	return number
}
