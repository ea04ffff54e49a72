package cli

import (
	"bytes"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/adopt/adopt/internal/cli/experiment"
	"github.com/adopt/adopt/internal/cli/report"
	"github.com/adopt/adopt/internal/problem/model"
)

func (p *planRun) checkReport(command *cobra.Command, planPath string, plan *experiment.Plan) error {
	if p.report == "" {
		return nil
	}
	if info, err := os.Stat(p.output); err == nil && !info.Mode().IsRegular() {
		return &model.InputError{File: p.output, Cause: "the report is drawn from the results, so they must go to a file"}
	}
	inputs := []string{planPath}
	for _, source := range plan.Problems {
		inputs = append(inputs, source.Path)
	}
	return checkOutputs(command, inputs, p.output, p.report)
}

// saveReport draws the whole sheet, so that the report of a resumed experiment has the earlier runs too.
func (p *planRun) saveReport(planPath string) error {
	return save(p.report, func(w io.Writer) error {
		sheet, err := os.ReadFile(p.output)
		if err != nil {
			return err
		}
		if sheet, err = experiment.Restore(p.output, sheet); err != nil {
			return err
		}
		return report.WritePlan(w, filepath.Base(planPath), bytes.NewReader(sheet))
	})
}
