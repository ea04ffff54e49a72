//go:build linux

package main

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
)

const (
	seeds, repeats = 3, 3
	patience       = time.Minute
	colouring60    = "coloring --connected --variables 60 --density 3"
)

// million runs toulbar2 with its defaults alone, whose variable elimination solves a strip without any search.
func (b *bench) million() {
	b.head("strip of 1,000,000 variables", "time", "peak memory")
	path := b.generate("strip --variables 1000000", b.seed)
	theirs := b.run(nil, "toulbar2", path)
	b.row("toulbar2|%.1f s|%.0f MiB", theirs.seconds, theirs.mebibytes)
	ours := b.solve(nil, path)
	b.row("adopt|%.1f s|%.0f MiB", ours.seconds, ours.mebibytes)
}

func (b *bench) scale() {
	b.head("class", "10,000 variables", "100,000 variables", "ratio", "peak memory")
	for _, class := range []string{"strip", "chain", "star"} {
		small, large := b.generate(class+" --variables 10000", b.seed), b.generate(class+" --variables 100000", b.seed)
		quick, slow, peak := math.Inf(1), math.Inf(1), 0.0
		for range b.few(repeats) {
			m := b.solve(nil, large)
			quick, slow, peak = min(quick, b.solve(nil, small).seconds), min(slow, m.seconds), max(peak, m.mebibytes)
		}
		b.row("`%s`|%.2f s|%.2f s|%.1fx|%.0f MiB", class, quick, slow, slow/quick, peak)
	}
}

func (b *bench) cores() {
	b.head("class", "one core", "two cores", "speed-up")
	for _, class := range []string{colouring60, "coloring --connected --variables 80 --density 3"} {
		var ones, twos []float64
		for seed := range b.few(seeds) {
			path, one, two := b.generate(class, b.seed+seed), math.Inf(1), math.Inf(1)
			for range b.few(repeats) {
				one = min(one, b.solve([]string{"GOMAXPROCS=1"}, path).seconds)
				two = min(two, b.solve([]string{"GOMAXPROCS=2"}, path).seconds)
			}
			ones, twos = append(ones, one), append(twos, two)
		}
		b.row("`%s`|%.3f s|%.3f s|%.2fx", class, mean(ones), mean(twos), mean(ones)/mean(twos))
	}
}

func (b *bench) memory() {
	b.head("`--memory`", "run", "peak memory")
	path := b.generate("coloring --connected --variables 120 --density 3", b.seed)
	for _, budget := range []string{"0", "64MiB", "256MiB"} {
		m := b.solve(nil, path, "--memory", budget, "--timeout", b.limit.String())
		b.row("`%s`|%.0f s|%.0f MiB", budget, m.seconds, m.mebibytes)
	}
}

func (b *bench) messages() {
	b.head("class", "million messages a second of adopt")
	for _, class := range []string{"coloring --connected --variables 25 --density 3", colouring60} {
		metrics := b.solve(nil, b.generate(class, b.seed), "--algorithm", "adopt", "--order", "random", "--timeout", (b.limit / 2).String()).result.Metrics
		b.row("`%s`|%.1f", class, float64(metrics.Messages)/metrics.Seconds/1e6)
	}
}

func (b *bench) cycles() {
	const instances = 25
	b.head("algorithm", "median cycles", "median bytes", "median checks")
	for _, flags := range []string{"--algorithm adopt-tree", "--algorithm adopt --order random"} {
		var cycles, bytes, checks []int64
		for seed := range b.few(instances) {
			path := b.generate("coloring --variables 18 --density 3", b.seed+seed)
			metrics := b.solve(nil, path, strings.Fields(flags+" --runtime cycles")...).result.Metrics
			if b.err != nil {
				return
			}
			cycles, bytes, checks = append(cycles, *metrics.Cycles), append(bytes, metrics.Bytes), append(checks, metrics.Checks)
		}
		b.row("`%s`|%d|%d|%d", flags, median(cycles), median(bytes), median(checks))
	}
}

func (b *bench) head(titles ...string) {
	b.print("| %s |\n|%s\n", strings.Join(titles, " | "), strings.Repeat(" --- |", len(titles)))
}

func (b *bench) row(format string, cells ...any) {
	if b.err == nil {
		b.print("| "+strings.ReplaceAll(format, "|", " | ")+" |\n", cells...)
	}
}

func (b *bench) print(format string, arguments ...any) {
	line := fmt.Sprintf(format, arguments...)
	b.table += line
	fmt.Print(line)
}

// few returns a number of seeds or runs, or 1 in a trial.
func (b *bench) few(count uint64) uint64 {
	if b.trial {
		return 1
	}
	return count
}

// mean is the geometric mean.
func mean(values []float64) float64 {
	var logs float64
	for _, value := range values {
		logs += math.Log(value)
	}
	return math.Exp(logs / float64(len(values)))
}

func median(values []int64) int64 { return slices.Sorted(slices.Values(values))[len(values)/2] }
