package service

import (
	"math"
	"net/http"
	"net/url"

	"github.com/spf13/pflag"

	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/internal/algorithms"
	"github.com/adopt/adopt/internal/cost/valuation"
	"github.com/adopt/adopt/internal/decimalflag"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/internal/remote/web"
)

const changeCostKey = "change-cost"

// settingKeys lists the flags of "adopt solve" that a query may have. None names a file or an address.
func settingKeys() []string {
	return []string{
		"algorithm", "param", "order", "runtime", "aggregate", "error-bound", "timeout", "max-cycles", "memory", "seed", "faults",
		changeCostKey, "format", "colors", "json", "quiet",
	}
}

// settings says how one problem is read and solved.
type settings struct {
	config.Settings
	changeCost *float64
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
