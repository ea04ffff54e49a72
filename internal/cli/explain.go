package cli

import (
	"context"
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/algorithms"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/questions"
)

// explain holds the flags of "adopt explain".
type explain struct {
	solve
	variable, sum string
}

// explanation is an answer in both its forms.
type explanation struct {
	data   any
	text   string
	status dcop.Status
}

func explainCommand(known algorithms.List) *cobra.Command {
	e := &explain{solve: solve{known: known, settings: config.Default()}}
	command := &cobra.Command{
		Use:   "explain FILE... --variable NAME | --sum NAME",
		Short: "Say why a variable has its value, or what a sum's limit is worth",
		Long: "Say why a variable has its value, or what a sum's limit is worth, by the best plans in which it is otherwise.\n" +
			"With --cluster and no file, the problem is the union of the nodes' parts, whose results stay as they are.\n" +
			"After --timeout or Ctrl-C it prints what it has, and exits with 3.",
		Example: "  adopt explain examples/meetings.yaml --variable planning\n" +
			"  adopt explain examples/charging.yaml --sum transformer_00 --json",
		RunE: e.run,
	}
	e.addSolvingFlags(command)
	command.Flags().StringVar(&e.variable, "variable", "", "explain the value of the variable of this `name`")
	command.Flags().StringVar(&e.sum, "sum", "", "explain the sum of this `name`, or OWNER:NAME")
	return command
}

func (e *explain) run(command *cobra.Command, paths []string) error {
	if (e.variable == "") == (e.sum == "") {
		return &model.InputError{Cause: "give either --variable or --sum"}
	}
	if err := e.check(command); err != nil {
		return err
	}
	ctx, release := e.begin(command)
	defer release()
	answer, err := e.explain(ctx, command, paths)
	if errors.Is(err, context.DeadlineExceeded) && ctx.Err() != nil {
		warner(command)("the time ran out while the problem was read")
		return errStoppedEarly
	}
	if err != nil {
		return naming(paths, err)
	}
	if e.json {
		err = writeJSON(command.OutOrStdout(), answer.data)
	} else {
		_, err = io.WriteString(command.OutOrStdout(), answer.text)
	}
	if err == nil && (answer.status == dcop.Timeout || answer.status == dcop.Interrupted) {
		return errStoppedEarly
	}
	return err
}

func (e *explain) explain(ctx context.Context, command *cobra.Command, paths []string) (explanation, error) {
	watching, stopWatching := e.watch(ctx, command)
	defer stopWatching()
	problem, options, err := e.load(ctx, command, paths)
	if err != nil {
		return explanation{}, err
	}
	options = append(options, watching...)
	if e.sum != "" {
		sum, err := questions.ExplainSum(ctx, problem, e.settings, e.sum, e.question, options...)
		if err != nil {
			return explanation{}, err
		}
		return explanation{sum, sumText(sum, e.question), sum.Status}, nil
	}
	variable, err := questions.ExplainVariable(ctx, problem, e.settings, e.variable, e.question, options...)
	if err != nil {
		return explanation{}, err
	}
	return explanation{variable, variableText(variable, e.question), variable.Status}, nil
}
