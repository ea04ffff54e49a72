package service

import (
	"errors"
	"fmt"
	"math"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/algorithms"
	"github.com/adopt/adopt/internal/cost/valuation"
	"github.com/adopt/adopt/internal/decimalflag"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/internal/remote/web"
	"github.com/adopt/adopt/questions"
)

const changeCostKey = "change-cost"

// mostSolutions bounds a plan's size, since each has a whole assignment.
const mostSolutions = 100

// settingKeys lists the flags of "adopt solve" that a query may have. None names a file or an address.
func settingKeys() []string {
	return []string{
		"algorithm", "param", "order", "runtime", "aggregate", "error-bound", "timeout", "max-cycles", "memory", "seed", "faults",
		changeCostKey, "fix", "forbid", "solutions", "conflict-time", "format", "colors", "json", "quiet",
	}
}

// settings says how one problem is read and solved.
type settings struct {
	config.Settings
	changeCost *float64
	question   questions.Question
	format     string
	colors     int
}

func (s *Service) defaults() settings {
	return settings{Settings: s.options.Settings, changeCost: s.options.ChangeCost, colors: 3}
}

// settingsOf returns those of a stored problem, which is solved in this process.
func (s *Service) settingsOf(query url.Values) (settings, error) {
	own := s.defaults()
	own.Cluster, own.TLS, own.Insecure, own.Private = nil, "", false, false
	flags := pflag.NewFlagSet("query", pflag.ContinueOnError)
	own.AddFlags(flags)
	changeCost := flags.Float64(changeCostKey, 0, "")
	flags.StringVar(&own.format, "format", "", "")
	flags.IntVar(&own.colors, "colors", own.colors, "")
	flags.Func("fix", "", addBinding(&own.question.Fix))
	flags.Func("forbid", "", addBinding(&own.question.Forbid))
	flags.IntVar(&own.question.Solutions, "solutions", 0, "")
	flags.DurationVar(&own.question.ConflictTime, "conflict-time", 0, "")
	flags.String("json", "", "") // every answer is both
	flags.String("quiet", "", "")
	decimalflag.Apply(flags)
	for _, key := range settingKeys() {
		for _, value := range query[key] {
			if err := flags.Set(key, value); err != nil {
				return own, web.Errorf(http.StatusBadRequest, "%v", err)
			}
		}
	}
	if flags.Changed(changeCostKey) {
		own.changeCost = changeCost
	}
	return own, s.check(own)
}

func addBinding(bindings *[]dcop.Binding) func(string) error {
	return func(text string) error {
		name, value, found := strings.Cut(text, "=")
		if !found {
			return errors.New("give NAME=VALUE, as in a=3")
		}
		*bindings = append(*bindings, dcop.Binding{Variable: strings.TrimSpace(name), Value: strings.TrimSpace(value)})
		return nil
	}
}

// assumed returns what is fixed or forbidden.
func (s settings) assumed() []dcop.Binding { return slices.Concat(s.question.Fix, s.question.Forbid) }

// plain reports whether a solve is asked for the best plan alone.
func (s settings) plain() bool { return len(s.assumed()) == 0 && s.question.Solutions == 0 }

// check refuses before a change is stored what a solve would refuse afterwards.
func (s *Service) check(own settings) error {
	if err := own.Validate(); err != nil {
		return err
	}
	var cause string
	switch cost := own.changeCost; {
	case own.Memory > s.options.Settings.Memory:
		most, _ := s.options.Settings.Memory.MarshalText()
		cause = "the memory must not pass the service's --memory of " + string(most)
	case own.question.Solutions < 0 || own.question.Solutions > mostSolutions || own.question.ConflictTime < 0:
		cause = fmt.Sprintf("solutions must be at most %d, and neither that nor conflict-time negative", mostSolutions)
	case own.colors < 1:
		cause = "colors must be 1 or more"
	case cost == nil:
	case math.IsNaN(*cost) || *cost < 0 || math.IsInf(*cost, 0):
		cause = "the change cost must be a finite number, 0 or more"
	case own.Aggregate != valuation.SumName || own.Private:
		cause = "a change cost needs the aggregate sum, and a solve that is not private"
	}
	if cause != "" {
		return &model.InputError{Cause: cause}
	}
	_, err := s.options.Algorithms.Choose(algorithms.WantedBy(own.Settings, own.Aggregate))
	return err
}
