package generate

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/adopt/adopt/internal/problem/formats/limits"
	"github.com/adopt/adopt/internal/problem/model"
)

// A problem stays within these, so that a slip in a parameter cannot take all memory.
const (
	mostEdges     = 5_000_000
	mostCosts     = 50_000_000
	mostWeight    = 1_000_000_000
	mostAttendees = 100
)

// AddFlags adds a flag for each parameter of the class, with its present value as the default.
func (c *Class) AddFlags(flags *pflag.FlagSet) {
	c.addUsualFlags(flags)
	c.addOptionalFlags(flags)
}

func (c *Class) addUsualFlags(flags *pflag.FlagSet) {
	flags.IntVar(&c.Variables, "variables", c.Variables, "number of variables")
	if c.sharesResources() {
		c.addResourceFlags(flags)
		return
	}
	switch c.Name {
	case Coloring:
		flags.IntVar(&c.Values, "colors", c.Values, "number of colours")
		flags.BoolVar(&c.Connected, "connected", c.Connected, "start from a random spanning tree")
	case Meetings:
		flags.IntVar(&c.Values, "slots", c.Values, "number of time slots")
		flags.IntVar(&c.Attendees, "attendees", c.Attendees, "number of people in each meeting")
	case Channels:
		flags.IntVar(&c.Values, "channels", c.Values, "number of channels")
	case Ising:
	default:
		flags.IntVar(&c.Values, "values", c.Values, "number of values of each variable")
	}
	switch c.Name {
	case Coloring, Random, Channels:
		flags.Float64Var(&c.Density, "density", c.Density, "edges per variable")
	case Weighted:
		flags.Float64Var(&c.P1, "p1", c.P1, "fraction of the pairs of variables that have a constraint")
		flags.Float64Var(&c.P2, "p2", c.P2, "fraction of the pairs of values that break a constraint")
	case ScaleFree:
		flags.IntVar(&c.Edges, "edges", c.Edges, "edges from each new variable to earlier ones")
	}
}

func (c *Class) addOptionalFlags(flags *pflag.FlagSet) {
	if c.Name == Coloring || c.Name == Random {
		flags.Float64Var(&c.EdgeChance, "edge-chance", c.EdgeChance, "join each pair with this chance, in place of --density")
	}
	switch c.Name {
	case Coloring:
		flags.IntVar(&c.MaxWeight, "max-weight", c.MaxWeight, "give each edge a weight from 1 to this (default: all weigh 1)")
	case ScaleFree:
		flags.IntVar(&c.Initial, "initial", c.Initial, "variables in the path that the graph grows from (default: as many as --edges)")
	case Grid, Ising:
		flags.IntVar(&c.Columns, "columns", c.Columns, "variables in a row (default: the grid is square)")
	case Meetings:
		flags.IntVar(&c.People, "people", c.People, "number of people (default: so many that each is busy in 3 slots of 4)")
	}
	if c.hasUniformCosts() {
		flags.IntVar(&c.MinCost, "min-cost", c.MinCost, "the least cost of a pair of values")
	}
}

func (c Class) hasUniformCosts() bool {
	return slices.Contains([]string{Random, Strip, Chain, Star, ScaleFree, Grid}, c.Name)
}

// String spells the class as the arguments of "adopt generate". It names the class in an experiment's CSV file,
// so it leaves out the optional parameters that are not set: stored rows must keep matching.
func (c Class) String() string {
	words := []string{c.Name}
	spell := func(addFlags func(*pflag.FlagSet), wanted func(*pflag.Flag) bool) {
		flags := pflag.NewFlagSet("", pflag.ContinueOnError)
		flags.SortFlags = false
		addFlags(flags)
		flags.VisitAll(func(flag *pflag.Flag) {
			if wanted(flag) {
				words = append(words, fmt.Sprintf("--%s=%s", flag.Name, flag.Value))
			}
		})
	}
	spell(c.addUsualFlags, func(flag *pflag.Flag) bool { return flag.Name != "density" || c.EdgeChance == 0 })
	spell(c.addOptionalFlags, func(flag *pflag.Flag) bool { return flag.Value.String() != "0" })
	return strings.Join(words, " ")
}

// CheckFlags refuses flags from AddFlags that were set together but rule each other out.
func CheckFlags(flags *pflag.FlagSet) error {
	if flags.Changed("density") && flags.Changed("edge-chance") {
		return &model.InputError{Cause: "give a density or an edge chance, not both"}
	}
	if chance, err := flags.GetFloat64("edge-chance"); err == nil && flags.Changed("edge-chance") && chance == 0 {
		return &model.InputError{Cause: "the edge chance must be above 0, and at most 1"}
	}
	return nil
}

// Validate reports the first parameter that is wrong, as a *model.InputError.
func (c Class) Validate() error {
	for _, fault := range []func() string{c.rangeFault, c.shapeFault, c.resourceFault, c.sizeFault} {
		if cause := fault(); cause != "" {
			return &model.InputError{Cause: cause}
		}
	}
	return nil
}

func (c Class) rangeFault() string {
	switch {
	case c.Variables < 1 || c.Variables > limits.Variables:
		return fmt.Sprintf("the number of variables must be from 1 to %d", limits.Variables)
	case c.Values < 1 || c.Values > limits.DomainSize:
		return fmt.Sprintf("the number of values, colours, slots or channels must be from 1 to %d", limits.DomainSize)
	case !within(c.P1, 1) || !within(c.P2, 1):
		return "p1 and p2 must be from 0 to 1"
	case !within(c.EdgeChance, 1):
		return "the edge chance must be above 0, and at most 1"
	case c.MaxWeight < 0 || c.MaxWeight > mostWeight:
		return fmt.Sprintf("the greatest weight must be from 1 to %d", mostWeight)
	case c.MinCost < 0 || c.MinCost > highestCost:
		return fmt.Sprintf("the least cost must be from 0 to %d", highestCost)
	case c.Columns < 0:
		return "the number of columns must be 1 or more"
	case c.Name == Meetings && (c.Attendees < 1 || c.Attendees > mostAttendees):
		return fmt.Sprintf("the number of attendees must be from 1 to %d", mostAttendees)
	}
	return ""
}

func (c Class) shapeFault() string {
	byDensity := c.EdgeChance == 0 && (c.Name == Coloring || c.Name == Random)
	switch {
	case c.Connected && c.EdgeChance > 0:
		return "a graph of an edge chance cannot be made connected: give a density"
	case byDensity && (c.Density < 0 || !within(c.edgeCount(), c.pairCount())):
		return fmt.Sprintf("with %d variables the density must be from 0 to %g, which joins every pair", c.Variables, float64(c.Variables-1)/2)
	case c.isConnected() && c.edgeCount() < float64(c.Variables-1):
		return fmt.Sprintf("%.0f edges cannot connect %d variables: raise the density", c.edgeCount(), c.Variables)
	case c.Name == Strip && c.Variables%2 != 0:
		return "a strip has two rows, so the number of variables must be even"
	case c.Name == ScaleFree && (c.Edges < 1 || c.Edges > c.initial() || c.initial() > c.Variables):
		return "a scale-free graph needs 1 <= edges <= initial <= variables"
	case c.Name == Channels && (c.Density <= 0 || !within(c.Density, mostEdges)):
		return fmt.Sprintf("the density must be above 0, and at most %d", mostEdges)
	case c.Name == Meetings && (c.people() < c.fewestPeople() || c.people() > mostEdges):
		return fmt.Sprintf("a plan without conflicts needs %d people or more, and the limit is %d", c.fewestPeople(), mostEdges)
	}
	return ""
}

func (c Class) sizeFault() string {
	switch edges := c.edgeCount(); {
	case edges > mostEdges:
		return fmt.Sprintf("the problem would have %.0f edges, over the limit of %d", edges, mostEdges)
	case c.costCount() > mostCosts:
		return fmt.Sprintf("the problem's tables would hold over %d costs: take fewer edges or values", mostCosts)
	}
	return ""
}

// costCount bounds the costs that the tables hold. Edges of the same weight share a table, where that is all they have.
func (c Class) costCount() float64 {
	edges, values := c.edgeCount(), float64(c.Values)
	switch c.Name {
	case Coloring:
		return min(edges, float64(c.MaxWeight)) * values
	case Meetings:
		return float64(c.Variables) * values
	case Power:
		return float64(c.Variables) * (values + longestRun) * 2 * longestRun
	case Haulage, Roster:
		return float64(c.Variables) * values * 3
	case Channels:
		return (float64(c.Variables) + 3*highestCost) * values
	}
	return edges * values * values
}

// within is false for NaN too.
func within(x, most float64) bool { return x >= 0 && x <= most }
