//go:build linux

package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"

	"github.com/adopt/adopt/dcop"
)

// field is what some runs of one solver came to. A run without a proof counts as the limit.
type field struct {
	seconds []float64
	proofs  int
}

func (f *field) add(seconds float64, proved bool) {
	f.seconds = append(f.seconds, seconds)
	if proved {
		f.proofs++
	}
}

func (f field) String() string {
	switch runs := len(f.seconds); {
	case runs == 0:
		return "not installed"
	case f.proofs == 0:
		return "no proof"
	case f.proofs < runs:
		return fmt.Sprintf("%.2f s, %d of %d proved", mean(f.seconds), f.proofs, runs)
	}
	return fmt.Sprintf("%.2f s", mean(f.seconds))
}

// contest is adopt on a file and on its parts, beside a central solver.
type contest struct{ file, parts, rival field }

// family is a kind of problem, and how it is raced.
type family struct {
	extension string
	split     []string
	// rival is the central solver, and race runs it.
	rival string
	race  func(path string, ours dcop.Result) (seconds float64, proved bool)
}

func (b *bench) tableFamily() family {
	return family{extension: ".wcsp", split: []string{"--parts", "2"}, rival: "toulbar2", race: b.toulbar2}
}

func (b *bench) tables() {
	b.onTables = b.compare(b.tableFamily(), seeds,
		"coloring --connected --variables 40 --density 3",
		colouring60,
		"coloring --connected --variables 80 --density 3",
		"random --variables 60 --density 3 --values 3",
		"random --variables 100 --density 3 --values 3",
		"random --variables 30 --density 2 --values 10",
	)
}

func (b *bench) sums() {
	const count = 2 // seeds, each of which may take the limit three times
	f := family{extension: ".yaml", split: []string{"--by-owner"}, rival: "CBC", race: b.cbc}
	b.onSums = b.compare(f, count, "power --variables 40", "power --variables 200", "haulage --variables 60", "roster --variables 168")
}

// headline sums up the two sections before it.
func (b *bench) headline() {
	if b.onTables.file.seconds == nil || b.onSums.file.seconds == nil {
		return
	}
	b.head("generated problems", "adopt on a file", "on owners' parts", "a central solver")
	b.row("%d with tables|%s|%s|toulbar2: %s", len(b.onTables.file.seconds), b.onTables.file, b.onTables.parts, b.onTables.rival)
	b.row("%d with sums|%s|%s|CBC: %s", len(b.onSums.file.seconds), b.onSums.file, b.onSums.parts, b.onSums.rival)
}

func (b *bench) compare(f family, count uint64, classes ...string) (all contest) {
	b.head("class", "a file", "owners' parts", f.rival)
	for _, class := range classes {
		var row contest
		for seed := range b.few(count) {
			b.enter(b.generateAs(class, b.seed+seed, f.extension), f, &row, &all)
		}
		b.row("`%s`|%s|%s|%s", class, row.file, row.parts, row.rival)
	}
	return all
}

// enter runs all three on a problem, and adds them to some contests.
func (b *bench) enter(path string, f family, contests ...*contest) {
	alone := b.solve(nil, path, "--timeout", b.limit.String())
	spread := b.solveParts(path, f.split)
	if spread.result.Status == dcop.Optimal {
		b.checkOptimum(path, "on parts, adopt", costOf(spread.result), alone.result)
	}
	for _, c := range contests {
		c.file.add(b.timeOf(alone))
		c.parts.add(b.timeOf(spread))
	}
	if _, err := exec.LookPath(strings.ToLower(f.rival)); err != nil {
		return
	}
	seconds, proved := f.race(path, alone.result)
	for _, c := range contests {
		c.rival.add(seconds, proved)
	}
}

func (b *bench) timeOf(m measured) (seconds float64, proved bool) {
	if !m.result.Status.Proved() {
		return b.limit.Seconds(), false
	}
	return m.seconds, true
}

// checkOptimum fails unless another's optimum lies within our bounds.
func (b *bench) checkOptimum(path, solver string, optimum float64, ours dcop.Result) {
	slack := 1e-6 * max(1, math.Abs(optimum)) // CBC computes in floats
	below := ours.LowerBound != nil && optimum < ours.LowerBound.Float64()-slack
	above := ours.UpperBound != nil && optimum > ours.UpperBound.Float64()+slack
	if below || above || ours.Status == dcop.Infeasible {
		b.err = cmp.Or(b.err, fmt.Errorf("%s: %s finds %v, outside %s to %s", path, solver, optimum, ours.LowerBound, ours.UpperBound))
	}
}

// solveParts times the supervisor, once each part has a node on loopback and those have found each other.
func (b *bench) solveParts(path string, split []string) measured {
	folder := strings.ReplaceAll(filepath.Base(path), ".", " ") + " parts"
	b.run(nil, b.binary, append([]string{"split", path, "-o", folder}, split...)...)
	parts, _ := filepath.Glob(filepath.Join(b.folder, folder, "*.yaml"))
	ctx, stop := context.WithCancel(b.ctx)
	var running sync.WaitGroup
	defer running.Wait()
	defer stop()
	var first string
	for _, part := range parts {
		if first == "" {
			first = b.startNode(ctx, &running, "--part", part)
		} else {
			b.startNode(ctx, &running, "--part", part, "--join", first)
		}
	}
	b.awaitMembers(first, len(parts))
	return b.solve(nil, "--cluster="+first, "--timeout", b.limit.String())
}

func (b *bench) givenFiles() {
	b.head("file", "a file", "owners' parts", "toulbar2")
	var all contest
	for i, file := range b.files {
		source, _ := filepath.Abs(file)
		path := filepath.Join(b.folder, fmt.Sprintf("given %d.wcsp", i))
		b.run(nil, b.binary, "convert", source, "-o", path)
		var row contest
		b.enter(path, b.tableFamily(), &row, &all)
		b.row("%s|%s|%s|%s", filepath.Base(file), row.file, row.parts, row.rival)
	}
	b.row("all|%s|%s|%s", all.file, all.parts, all.rival)
}
