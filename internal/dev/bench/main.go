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
	"strings"
	"time"
)

func main() {
	b := &bench{}
	var only regexp.Regexp
	flag.TextVar(&only, "only", regexp.MustCompile(""), "measure the sections that match this regular expression")
	write := flag.String("write", "", "measure only the tables that these pages mark, and write them there; commas separate pages")
	flag.Uint64Var(&b.seed, "seed", 1, "the first seed of each class")
	flag.DurationVar(&b.limit, "limit", 10*time.Second, "the time of a run in tables, sums, files and memory")
	flag.BoolVar(&b.trial, "trial", false, "try the tool, on one tiny problem of each class")
	flag.TextVar(&b.classes, "classes", regexp.MustCompile(""), "in published, wide and nodes, only the classes that match this")
	flag.TextVar(&b.algorithms, "algorithms", regexp.MustCompile(""), "in published, rounds and wide, only the solvers that match this")
	flag.Uint64Var(&b.instances, "instances", 20, "in published, the problems of each class")
	flag.Parse()
	b.files = flag.Args()
	if err := b.measure(&only, strings.FieldsFunc(*write, func(r rune) bool { return r == ',' })); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

// section measures one table.
type section struct {
	name    string
	measure func()
}

func (b *bench) sections() []section {
	return []section{
		{"scale", b.scale}, {"memory", b.memory}, {"cores", b.cores}, {"messages", b.messages}, {"cycles", b.cycles},
		{"tables", b.tables}, {"sums", b.sums}, {"headline", b.headline}, {"files", b.givenFiles},
		{"published", b.published}, {"rounds", b.rounds}, {"wide", b.wide}, {"nodes", b.nodes},
		{"million", b.million}, // last, as its result makes this process large: see generate
	}
}

func (b *bench) measure(only *regexp.Regexp, pages []string) error {
	marked, err := markedIn(pages)
	if err != nil {
		return err
	}
	var stop context.CancelFunc
	b.ctx, stop = signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	if b.folder, err = os.MkdirTemp("", "adopt-bench"); err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(b.folder) }()
	b.binary = filepath.Join(b.folder, "adopt")
	if output, err := exec.CommandContext(b.ctx, "go", "build", "-o", b.binary, "./cmd/adopt").CombinedOutput(); err != nil {
		return fmt.Errorf("go build: %w\n%s", err, output)
	}
	for _, s := range b.sections() {
		if b.err != nil || !only.MatchString(s.name) || len(pages) > 0 && !marked[s.name] {
			continue
		}
		fmt.Printf("\n## %s\n\n", s.name)
		b.table = ""
		if s.measure(); b.err == nil && b.table != "" {
			b.err = writeTable(pages, s.name, b.table)
		}
	}
	return b.err
}
