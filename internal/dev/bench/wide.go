//go:build linux

package main

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/algorithms"
)

// defaultName stands for a solve that names no algorithm.
const defaultName = "default"

// largeClass is the number of variables from which the memory is measured too.
const largeClass = 100_000

// selection narrows the sections on local search.
type selection struct {
	classes, algorithms regexp.Regexp
	// instances is how many problems a mean is taken of, beside published ones.
	instances uint64
}

// wideClass is a class of problems that are too wide to prove.
type wideClass struct {
	name      string
	variables int
	arguments string
}

func (c wideClass) spelt() string { return fmt.Sprintf("%s --variables %d", c.arguments, c.variables) }

func (s *selection) wideClasses() []wideClass {
	return slices.DeleteFunc([]wideClass{
		{"sparse-70", 70, "random --values 10 --density 3.45"},
		{"dense-70", 70, "random --values 10 --density 20.7"},
		{"sparse-200", 200, "random --values 10 --density 9.95"},
		{"scale-free-150", 150, "scale-free --values 10 --edges 3"},
		{"coloring-120", 120, "coloring --connected --density 2.975 --max-weight 100"},
		{"coloring-2000", 2000, "coloring --connected --density 3 --max-weight 100"},
		{"meetings-200", 200, "meetings"},
		{"channels-3000", 3000, "channels"},
		{"ising-10000", 10_000, "ising"},
		{"random-10000", 10_000, "random --values 5 --density 3"},
		{"random-100000", 100_000, "random --values 3 --density 3"},
	}, func(class wideClass) bool { return !s.classes.MatchString(class.name) })
}

func (s *selection) among(names ...string) []string {
	return slices.DeleteFunc(names, func(name string) bool { return !s.algorithms.MatchString(name) })
}

// inRounds names the searches to which a further round is always of the same use, so that they can run until a timeout.
func inRounds() []string { return []string{"dsa", "mgm", "mgm2", "gdba", "max-sum"} }

// wide compares the costs that each solver has reached after 1 s and 10 s.
func (b *bench) wide() {
	names := []string{defaultName}
	for _, listed := range algorithms.BuiltIn() {
		if !listed.Exact {
			names = append(names, listed.Name)
		}
	}
	names = b.among(append(names, "toulbar2", "toulbar2 -vns")...)
	b.head(append([]string{"class", "after"}, names...)...)
	for _, class := range b.wideClasses() {
		path := b.generate(class.spelt(), b.seed)
		for _, limit := range []time.Duration{time.Second, 10 * time.Second} {
			cells := []string{class.name, fmt.Sprintf("%.0f s", limit.Seconds())}
			for _, name := range names {
				cells = append(cells, b.costAfter(limit, name, path))
			}
			b.row("%s", strings.Join(cells, " | "))
		}
		if class.variables >= largeClass && slices.Contains(names, defaultName) {
			b.row("%s|peak memory|%.0f MiB", class.name, b.solve(nil, path, "--timeout", "10s").mebibytes)
		}
	}
}

func (b *bench) costAfter(limit time.Duration, solver, path string) string {
	flags := []string{"--timeout", limit.String()}
	switch {
	case strings.HasPrefix(solver, "toulbar2"):
		return b.toulbar2Cost(limit, path, strings.Fields(solver)[1:])
	case slices.Contains(inRounds(), solver):
		flags = append(flags, "--algorithm", solver, "--param", "rounds=1000000000")
	case solver != defaultName:
		flags = append(flags, "--algorithm", solver)
	}
	return b.solve(nil, path, flags...).result.Cost.String()
}

func (b *bench) toulbar2Cost(limit time.Duration, path string, flags []string) string {
	m := b.run(nil, "toulbar2", append([]string{path, fmt.Sprintf("-timer=%.0f", limit.Seconds())}, flags...)...)
	solutions := regexp.MustCompile(`(?m)^New solution: (\d+)`).FindAllSubmatch(m.output, -1)
	if solutions == nil {
		return "none"
	}
	return string(solutions[len(solutions)-1][1])
}

// published compares DSA and GDBA with the means of Shi, Xiao and Feng, whose costs run from 1 to 100.
func (b *bench) published() {
	const random, scaleFree = "random --variables 70 --values 10 --min-cost 1", "scale-free --variables 70 --values 10 --min-cost 1 --initial 10"
	b.head("class", "algorithm", "mean cost", "published", "ratio")
	for _, class := range []struct {
		arguments string
		means     map[string]float64
	}{
		{random + " --edge-chance 0.1", map[string]float64{"dsa": 5991, "gdba": 5797}},
		{random + " --edge-chance 0.6", map[string]float64{"dsa": 56_524, "gdba": 56_129}},
		{scaleFree + " --edges 3", map[string]float64{"dsa": 4360, "gdba": 4137}},
		{scaleFree + " --edges 7", map[string]float64{"dsa": 13_160, "gdba": 12_935}},
		{"coloring --variables 120 --max-weight 100 --edge-chance 0.05", map[string]float64{"dsa": 747, "gdba": 476}},
	} {
		if !b.classes.MatchString(class.arguments) {
			continue
		}
		for _, name := range b.among("dsa", "gdba") {
			var sum float64
			for seed := b.seed; seed < b.seed+b.instances; seed++ {
				m := b.solve(nil, b.generate(class.arguments, seed), "--algorithm", name, "--seed", fmt.Sprint(seed), "--runtime", "cycles")
				sum += costOf(m.result)
			}
			ours := sum / float64(b.instances)
			b.row("%s|%s|%.0f|%.0f|%.3f", class.arguments, name, ours, class.means[name], ours/class.means[name])
		}
	}
}

// rounds times a round as the difference between a long run and a short one, which leaves out reading and starting.
func (b *bench) rounds() {
	const class, few, many = "random --values 3 --density 3 --variables ", 5, 25
	b.head("algorithm", "a round of 10,000 variables", "of 100,000", "ratio", "peak memory")
	small, large := b.generate(class+"10000", b.seed), b.generate(class+"100000", b.seed)
	for _, name := range b.among(inRounds()...) {
		var peak float64
		seconds := func(path string, rounds int) float64 {
			least := math.Inf(1)
			for range repeats {
				m := b.solve(nil, path, "--algorithm", name, "--param", fmt.Sprint("rounds=", rounds))
				least, peak = min(least, m.seconds), max(peak, m.mebibytes)
			}
			return least
		}
		quick := (seconds(small, many) - seconds(small, few)) / (many - few)
		slow := (seconds(large, many) - seconds(large, few)) / (many - few)
		b.row("%s|%.1f ms|%.0f ms|%.1fx|%.0f MiB", name, 1000*quick, 1000*slow, slow/quick, peak)
	}
}

// costOf is infinite for a result without an assignment.
func costOf(result dcop.Result) float64 {
	if result.Cost == nil {
		return math.Inf(1)
	}
	return result.Cost.Float64()
}
