package experiment

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/adopt/adopt/dcop"
)

// Run tells one run of a plan from every other.
type Run struct {
	Problem, Algorithm string
	Seed               uint64
	Settings           string
}

// Row is a run with its result, or else its failure.
type Row struct {
	Run
	Result  *dcop.Result
	Curve   Curve
	Failure error
}

// runFields is the start of a record, which names its run.
type runFields [4]string

const improvementsColumn = "improvements"

func header() []string {
	return []string{
		"problem", "algorithm", "seed", "settings", "status", "cost", "lower_bound", "upper_bound",
		"seconds", "messages", "checks", "restarts", "dropped", "cycles", "bytes", "non_concurrent_checks", "error", improvementsColumn,
	}
}

func (r Run) fields() runFields {
	return runFields{asText(r.Problem), asText(r.Algorithm), fmt.Sprint(r.Seed), asText(r.Settings)}
}

// record leaves empty what the run did not measure.
func (r Row) record() []string {
	run := r.fields()
	record := run[:]
	var failure string
	if result := r.Result; r.Failure != nil {
		record, failure = append(record, "failed"), asText(r.Failure.Error())
	} else {
		record = append(record, string(result.Status), number(result.Cost), number(result.LowerBound), number(result.UpperBound))
		record = append(record, measures(result.Metrics)...)
	}
	return slices.Concat(record, make([]string, len(header())-len(record)-2), []string{failure, asText(r.Curve.String())})
}

func measures(metrics dcop.Metrics) []string {
	counts := []int64{metrics.Messages, metrics.Checks, metrics.Restarts, metrics.Dropped}
	if metrics.Cycles != nil {
		counts = append(counts, *metrics.Cycles, metrics.Bytes, metrics.NonConcurrentChecks)
	}
	fields := []string{strconv.FormatFloat(metrics.Seconds, 'f', 6, 64)}
	for _, count := range counts {
		fields = append(fields, fmt.Sprint(count))
	}
	return fields
}

func number(n *dcop.Number) string {
	if n == nil {
		return ""
	}
	return n.String()
}

// asText keeps a field on one line, and marks with an apostrophe what a spreadsheet could take for a formula,
// a number, a date or a truth value.
func asText(field string) string {
	field = strings.NewReplacer("\n", `\n`, "\r", `\r`).Replace(field)
	first, _ := utf8.DecodeRuneInString(field)
	isPath := slices.ContainsFunc([]string{"/", "./", "../"}, func(start string) bool { return strings.HasPrefix(field, start) })
	isTruth := strings.EqualFold(field, "true") || strings.EqualFold(field, "false")
	if field == "" || isPath || unicode.IsLetter(first) && !isTruth {
		return field
	}
	return "'" + field
}
