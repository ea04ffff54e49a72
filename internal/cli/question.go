package cli

import (
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/questions"
)

// asked holds the flags that put a question to a solve.
type asked struct {
	fix, forbid  []string
	solutions    int
	conflictTime time.Duration
}

func (a *asked) addFlags(command *cobra.Command) {
	flags := command.Flags()
	flags.StringArrayVar(&a.fix, "fix", nil, "give a variable a value: `NAME=VALUE`; may be repeated")
	flags.StringArrayVar(&a.forbid, "forbid", nil, "keep a variable from a value: `NAME=VALUE`; may be repeated")
	flags.DurationVar(&a.conflictTime, "conflict-time", 0, "how long to look for a minimal conflict (default: about 1.5s, or 10s on a cluster)")
}

func (a *asked) question(command *cobra.Command) (question questions.Question, err error) {
	if a.solutions < 1 && command.Flags().Changed("solutions") {
		return question, &model.InputError{Cause: "--solutions must be 1 or more"}
	}
	question = questions.Question{Solutions: a.solutions, ConflictTime: a.conflictTime}
	if question.Fix, err = parseBindings("fix", a.fix); err != nil {
		return question, err
	}
	question.Forbid, err = parseBindings("forbid", a.forbid)
	return question, err
}

func parseBindings(flag string, texts []string) (bindings []dcop.Binding, _ error) {
	for _, text := range texts {
		name, value, found := strings.Cut(text, "=")
		if !found {
			return nil, &model.InputError{Cause: fmt.Sprintf("--%s takes NAME=VALUE, not %q", flag, text)}
		}
		bindings = append(bindings, dcop.Binding{Variable: strings.TrimSpace(name), Value: strings.TrimSpace(value)})
	}
	return bindings, nil
}
