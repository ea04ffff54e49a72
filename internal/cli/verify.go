package cli

import (
	"errors"
	"fmt"
	"math"
	"math/big"

	"github.com/spf13/cobra"

	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/cost/valuation"
	"github.com/adopt/adopt/internal/plan/job"
	"github.com/adopt/adopt/internal/problem/formats"
	"github.com/adopt/adopt/internal/problem/formats/source"
)

// verify holds the flags of "adopt verify".
type verify struct {
	input
	settings config.Settings
	json     bool
}

func verifyCommand() *cobra.Command {
	v := &verify{settings: config.Default()}
	command := &cobra.Command{
		Use:   "verify FILE... RESULT.json",
		Short: "Show an assignment's cost, and the constraints that it pays for",
		Long: "Show an assignment's cost, the constraints that it pays for, and each sum's total. This does not check that it is optimal.\n" +
			`RESULT.json is the output of solve --json, or a plain object such as {"x": 1, "y": "red"}; - reads standard input.` + "\n" +
			"Given one part and its owner's result, it checks that alone, and shows the owner's own cost.\n" +
			"The exit code is 1 if the assignment is forbidden, or does not cost what the result states.",
		Example: "  adopt solve examples/meetings.yaml --json > result.json\n" +
			"  adopt verify examples/meetings.yaml result.json",
		Args: advising(cobra.MinimumNArgs(2), "give the problem and then the result, as in: adopt verify problem.yaml result.json"),
		RunE: v.run,
	}
	v.addFlags(command)
	command.Flags().BoolVar(&v.json, "json", false, "print the costs as JSON")
	command.Flags().StringVar(&v.settings.Aggregate, "aggregate", v.settings.Aggregate, "sum, or max for the worst cost, as in adopt solve")
	return command
}

func (v *verify) run(command *cobra.Command, paths []string) error {
	if err := v.settings.Validate(); err != nil {
		return err
	}
	ctx, last := command.Context(), len(paths)-1
	options, err := v.options(command)
	if err != nil {
		return err
	}
	read, err := formats.ReadAny(ctx, paths[:last], options)
	if err != nil {
		return err
	}
	file, err := formats.ReadText(ctx, paths[last], formats.Options{Stdin: command.InOrStdin(), Warn: warner(command)})
	if err != nil {
		return err
	}
	if read.Name != "" {
		return v.verifyPart(command, read, file)
	}
	problem := read.Problem
	if v.settings.Aggregate != valuation.SumName {
		if problem, err = problem.Rejoined(ctx, false); err != nil {
			return err
		}
	}
	claimed, err := parseClaim(file, problem)
	if err != nil {
		return err
	}
	operator, _ := valuation.Named(v.settings.Aggregate)
	total, err := job.Local{Problem: problem}.Total(ctx, claimed.values, operator)
	if err != nil {
		return err
	}
	bill := newBill(problem, claimed.values, total)
	switch err := v.print(command, bill); {
	case err != nil:
		return err
	case total == nil && bill.breaksConstraint():
		return errors.New("the assignment breaks a hard constraint")
	case total == nil:
		return fmt.Errorf("the assignment's total is not better than the problem's limit of %s", problem.Limit)
	}
	return claimed.checkCost(file, bill)
}

func (v *verify) print(command *cobra.Command, b bill) error {
	if v.json {
		return writeJSON(command.OutOrStdout(), b)
	}
	return b.write(command.OutOrStdout())
}

func (s stated) checkCost(file *source.File, b bill) error {
	if s.cost != nil && !costsAgree(s.cost, b.Cost) {
		return fmt.Errorf("%s states the cost %s, but its assignment costs %s", file.Name, s.cost, b.Cost)
	}
	return nil
}

// costsAgree is exact for whole costs. Decimal ones may have been cut to a double's digits, or added up as doubles.
func costsAgree(stated, actual *dcop.Number) bool {
	const tolerance = 1e-12
	if a, b := (*big.Rat)(stated), (*big.Rat)(actual); a.IsInt() && b.IsInt() {
		return a.Cmp(b) == 0
	}
	return math.Abs(stated.Float64()-actual.Float64()) <= tolerance*max(1, math.Abs(actual.Float64()))
}
