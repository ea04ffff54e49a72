//go:build linux

// Command bench measures the figures of docs/reference/performance.md and docs/reference/local-search.md, with whole processes.
// It generates its own problems; files named on the command line are measured beside them.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"regexp"
)

func main() {
	only := flag.String("only", "", "measure the sections that match this regular expression")
	seed := flag.Uint64("seed", 1, "the first seed of each class")
	var selected selection
	flag.TextVar(&selected.classes, "classes", regexp.MustCompile(""), "in published, wide and nodes, only the classes that match this")
	flag.TextVar(&selected.algorithms, "algorithms", regexp.MustCompile(""), "in published, rounds and wide, only the solvers that match this")
	flag.Uint64Var(&selected.instances, "instances", 20, "in published, the problems of each class")
	flag.Parse()
	if err := measureAll(*only, *seed, selected, flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func measureAll(only string, seed uint64, selected selection, files []string) error {
	wanted, err := regexp.Compile(only)
	if err != nil {
		return err
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	folder, err := os.MkdirTemp("", "adopt-bench")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	b := &bench{selection: selected, ctx: ctx, folder: folder, binary: filepath.Join(folder, "adopt"), seed: seed, files: files}
	if output, err := exec.CommandContext(ctx, "go", "build", "-o", b.binary, "./cmd/adopt").CombinedOutput(); err != nil {
		return fmt.Errorf("go build: %w\n%s", err, output)
	}
	for _, section := range []struct {
		name    string
		measure func()
	}{
		{"ladder", b.ladder}, {"hard", b.hard}, {"files", b.givenFiles}, {"scale", b.scale},
		{"cores", b.cores}, {"memory", b.memory}, {"messages", b.messages}, {"cycles", b.cycles},
		{"published", b.published}, {"rounds", b.rounds}, {"wide", b.wide}, {"nodes", b.nodes},
		{"million", b.million}, // last, as its result makes this process large: see generate
	} {
		if wanted.MatchString(section.name) && b.err == nil {
			fmt.Printf("\n## %s\n\n", section.name)
			section.measure()
		}
	}
	return b.err
}
