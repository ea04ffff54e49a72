package cli

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/cli/report"
	"github.com/adopt/adopt/questions"
)

// listConflict gives each constraint a line if it is known where they come from.
func listConflict(text *strings.Builder, conflict *dcop.Conflict, question questions.Question) {
	listNames(text, "variables", conflict.Variables)
	listNames(text, "given", givenOf(conflict, question))
	if conflict.Sources == nil {
		listNames(text, "hard constraints", conflict.Constraints)
		if conflict.Note != "" {
			fmt.Fprintf(text, "  no smaller conflict is known: %s\n", terminalText(conflict.Note))
		}
		return
	}
	if conflict.Minimal {
		text.WriteString("  these hard constraints cannot all hold, but without any one the others can:\n")
	} else {
		fmt.Fprintf(text, "  these hard constraints cannot all hold, and fewer may not either (%s):\n", terminalText(conflict.Note))
	}
	listed := conflict.Sources[:min(len(conflict.Sources), mostListed)]
	for _, source := range listed {
		fmt.Fprintf(text, "    %s\n", sourceText(source))
	}
	if rest := len(conflict.Sources) - len(listed); rest > 0 {
		fmt.Fprintf(text, "    ... and %d more: --json gives them all\n", rest)
	}
}

// givenOf spells what was fixed and forbidden of a conflict's variables.
func givenOf(conflict *dcop.Conflict, question questions.Question) (given []string) {
	add := func(bindings []dcop.Binding, relation string) {
		for _, binding := range bindings {
			if slices.Contains(conflict.Variables, binding.Variable) {
				given = append(given, fmt.Sprint(binding.Variable, relation, binding.Value))
			}
		}
	}
	add(question.Fix, " = ")
	add(question.Forbid, " is not ")
	return given
}

// sourceText is a constraint's name, with its file and line or else its owners.
func sourceText(source dcop.Source) string {
	name := shortText(cmp.Or(source.Name, "unnamed"))
	if origin := report.Origin(source); origin != "" {
		return name + " (" + terminalText(origin) + ")"
	}
	return name
}

// listSolutions gives each plan after the best as its differences from that.
func listSolutions(text *strings.Builder, result *dcop.Result, wanted int) {
	solutions := result.Solutions
	if len(solutions) == 0 || wanted == 1 {
		return
	}
	switch {
	case result.Status == dcop.Optimal && len(solutions) == 1:
		text.WriteString("there is no other plan\n")
	case result.Status == dcop.Optimal && len(solutions) < wanted:
		fmt.Fprintf(text, "all %d plans, by how they differ from the best:\n", len(solutions))
	case result.Status == dcop.Optimal:
		text.WriteString("the next-best plans, by how they differ from the best:\n")
	case len(solutions) == 1:
		text.WriteString("no other plan has been found\n")
	default:
		text.WriteString("the next-best plans found, by how they differ from the best:\n")
	}
	listed := solutions[1:min(len(solutions), mostListed)]
	for i, solution := range listed {
		var moves dcop.Assignment
		for variable, binding := range solution.Assignment {
			if binding != solutions[0].Assignment[variable] {
				moves = append(moves, binding)
			}
		}
		fmt.Fprintf(text, "  %d. cost %s: %s\n", i+2, solution.Cost, bindingsText(moves))
	}
	if rest := len(solutions) - 1 - len(listed); rest > 0 {
		fmt.Fprintf(text, "  ... and %d more: --json or -o FILE gives them all\n", rest)
	}
}

func bindingsText(bindings dcop.Assignment) string {
	return someOf(bindings, func(binding dcop.Binding) string {
		return shortText(binding.Variable) + " = " + shortText(report.ValueText(binding.Value))
	})
}

// someOf spells the first items of a list, and counts the rest.
func someOf[T any](items []T, spell func(T) string) string {
	var shown []string
	for _, item := range items[:min(len(items), mostNamed)] {
		shown = append(shown, spell(item))
	}
	if rest := len(items) - len(shown); rest > 0 {
		shown = append(shown, fmt.Sprintf("and %d more", rest))
	}
	return strings.Join(shown, ", ")
}
