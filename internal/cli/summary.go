package cli

import (
	"fmt"
	"io"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/cli/report"
	"github.com/adopt/adopt/questions"
)

// These keep a huge result from flooding the screen.
const (
	mostListed  = 20
	mostNamed   = 8
	longestName = 60
)

// writeSummary prints a result for people: the verdict, the assignment or the conflict, and the effort.
func writeSummary(w io.Writer, result *dcop.Result, question questions.Question) error {
	var text strings.Builder
	fmt.Fprintf(&text, "%s: %s\n", result.Status, report.Verdict(result))
	listAssignment(&text, result.Assignment)
	if result.Changed != nil {
		fmt.Fprintf(&text, "  %s for %s\n", result.ChangeCost, counted(int64(len(result.Changed)), "change"))
		listNames(&text, "changed", result.Changed)
	}
	if result.Conflict != nil {
		listConflict(&text, result.Conflict, question)
	}
	listSolutions(&text, result, question.Solutions)
	text.WriteString(effort(result) + "\n")
	_, err := io.WriteString(w, text.String())
	return err
}

func listAssignment(text *strings.Builder, assignment dcop.Assignment) {
	listed, width := assignment[:min(len(assignment), mostListed)], 0
	for _, binding := range listed {
		width = max(width, utf8.RuneCountInString(shortText(binding.Variable)))
	}
	for _, binding := range listed {
		fmt.Fprintf(text, "  %-*s = %s\n", width, shortText(binding.Variable), shortText(report.ValueText(binding.Value)))
	}
	if rest := len(assignment) - len(listed); rest > 0 {
		fmt.Fprintf(text, "  ... and %d more: --json or -o FILE gives them all\n", rest)
	}
}

func listNames(text *strings.Builder, label string, names []string) {
	if len(names) > 0 {
		fmt.Fprintf(text, "  %s: %s\n", label, someOf(names, shortText))
	}
}

func effort(result *dcop.Result) string {
	metrics := result.Metrics
	elapsed := durationText(time.Duration(metrics.Seconds * float64(time.Second)))
	if result.Algorithm == "" {
		return "stopped after " + elapsed + ", before the search began"
	}
	parts := []string{elapsed, counted(metrics.Messages, "message")}
	if metrics.Cycles != nil {
		parts = append(parts, counted(*metrics.Cycles, "cycle"))
	}
	if metrics.FurtherSolves > 0 {
		parts = append(parts, counted(metrics.FurtherSolves, "further solve"))
	}
	if metrics.Dropped > 0 {
		parts = append(parts, fmt.Sprint(metrics.Dropped, " dropped"))
	}
	if metrics.Restarts > 0 {
		parts = append(parts, counted(metrics.Restarts, "restart"))
	}
	if len(result.Nodes) > 0 {
		parts = append(parts, counted(int64(len(result.Nodes)), "node"))
	}
	return result.Algorithm + ": " + strings.Join(parts, ", ")
}

func counted(count int64, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return fmt.Sprint(count, " ", noun)
}

func durationText(duration time.Duration) string {
	switch {
	case duration < time.Second:
		return max(duration.Round(time.Millisecond), time.Millisecond).String()
	case duration < time.Minute:
		return fmt.Sprintf("%.1fs", duration.Seconds())
	}
	return duration.Round(time.Second).String()
}

// shortText is terminalText for a name that may be too long for a line.
func shortText(name string) string {
	if utf8.RuneCountInString(name) > longestName {
		name = string([]rune(name)[:longestName]) + "..."
	}
	return terminalText(name)
}
