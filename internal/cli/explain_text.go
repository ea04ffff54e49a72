package cli

// This file puts explanations into sentences.

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/cli/report"
	"github.com/adopt/adopt/questions"
)

func variableText(e *questions.VariableExplanation, question questions.Question) string {
	if e.Cost == nil {
		return noPlanText(e.Plan, question)
	}
	var text strings.Builder
	name := shortText(e.Variable)
	fmt.Fprintf(&text, "%s is %s in %s, which costs %s.\n", name, shortText(report.ValueText(e.Value)), bestPlan(e.Status), e.Cost)
	if len(e.Alternatives) == 0 {
		text.WriteString("It has no other value.\n")
	}
	listed := e.Alternatives[:min(len(e.Alternatives), mostListed)]
	for _, other := range listed {
		writeOutcome(&text, fmt.Sprintf("With %s = %s", name, shortText(report.ValueText(other.Value))), other.Outcome, question)
		writeDifferences(&text, "Worse", other.Constraints, true)
		writeDifferences(&text, "Better", other.Constraints, false)
	}
	if rest := len(e.Alternatives) - len(listed); rest > 0 {
		fmt.Fprintf(&text, "--json gives the other %s too.\n", counted(int64(rest), "value"))
	}
	return text.String()
}

func sumText(e *questions.SumExplanation, question questions.Question) string {
	if e.Total == nil {
		return noPlanText(e.Plan, question)
	}
	var text strings.Builder
	fmt.Fprintf(&text, "%s totals %s%s in %s, which costs %s.\n", shortText(e.Sum), e.Total, limitsText(e), bestPlan(e.Status), e.Cost)
	shares := slices.Clone(e.Shares)
	slices.SortStableFunc(shares, func(a, b questions.Share) int { return magnitude(b.Total).Cmp(magnitude(a.Total)) })
	fmt.Fprintf(&text, "  Shares: %s.\n", someOf(shares, func(share questions.Share) string { return fmt.Sprint(shortText(share.Owner), " ", share.Total) }))
	writeOutcome(&text, "With its limit 1 higher", *e.More, question)
	writeOutcome(&text, "With its limit 1 lower", *e.Less, question)
	return text.String()
}

func limitsText(e *questions.SumExplanation) string {
	switch {
	case e.AtLeast == nil && e.AtMost == nil:
		return ""
	case e.AtLeast == nil:
		return fmt.Sprintf(" (at most %s)", e.AtMost)
	case e.AtMost == nil:
		return fmt.Sprintf(" (at least %s)", e.AtLeast)
	}
	return fmt.Sprintf(" (from %s to %s)", e.AtLeast, e.AtMost)
}

func noPlanText(plan questions.Plan, question questions.Question) string {
	if plan.Conflict == nil {
		return fmt.Sprintf("The search has ended (%s) before there was anything to explain.\n", plan.Status)
	}
	var text strings.Builder
	text.WriteString("There is no plan to explain: every assignment is forbidden.\n")
	listConflict(&text, plan.Conflict, question)
	return text.String()
}

func bestPlan(status dcop.Status) string {
	if status == dcop.Optimal {
		return "the best plan"
	}
	return "the best plan found"
}

func writeOutcome(text *strings.Builder, premise string, outcome questions.Outcome, question questions.Question) {
	switch conflict := outcome.Conflict; {
	case conflict != nil:
		fmt.Fprintf(text, "%s there is no plan: %s.\n", premise, conflictText(conflict, question))
	case outcome.Cost == nil:
		fmt.Fprintf(text, "%s no plan has been found (%s).\n", premise, outcome.Status)
	default:
		moves := "Nothing else moves."
		if len(outcome.Moves) > 0 {
			moves = "It has " + bindingsText(outcome.Moves) + "."
		}
		fmt.Fprintf(text, "%s, %s costs %s, %s. %s\n", premise, bestPlan(outcome.Status), outcome.Cost, differenceText(outcome.Difference), moves)
	}
}

func conflictText(conflict *dcop.Conflict, question questions.Question) string {
	var text string
	switch len(conflict.Sources) {
	case 0:
		return terminalText(conflict.Note)
	case 1:
		text = sourceText(conflict.Sources[0]) + " cannot hold"
	default:
		text = someOf(conflict.Sources, sourceText) + " cannot all hold"
	}
	if given := givenOf(conflict, question); given != nil {
		text += ", given that " + someOf(given, shortText)
	}
	return text
}

func differenceText(difference *dcop.Number) string {
	switch (*big.Rat)(difference).Sign() {
	case 1:
		return fmt.Sprint(difference, " more")
	case -1:
		return fmt.Sprint((*dcop.Number)(magnitude(difference)), " less")
	}
	return "the same"
}

func writeDifferences(text *strings.Builder, label string, all []questions.Difference, worse bool) {
	picked := slices.DeleteFunc(slices.Clone(all), func(d questions.Difference) bool { return d.Worse != worse })
	if len(picked) == 0 {
		return
	}
	fmt.Fprintf(text, "  %s: %s.\n", label, someOf(picked, func(d questions.Difference) string {
		if d.Amount == nil {
			return sourceText(d.Source)
		}
		return fmt.Sprint(shortText(d.Name), " by ", (*dcop.Number)(magnitude(d.Amount)))
	}))
}

func magnitude(number *dcop.Number) *big.Rat { return new(big.Rat).Abs((*big.Rat)(number)) }
