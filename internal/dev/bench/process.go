//go:build linux

package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/adopt/adopt/dcop"
)

// bench runs processes. After its first error it runs no more, and measurements come back empty.
type bench struct {
	selection
	ctx            context.Context
	folder, binary string
	seed           uint64
	files          []string
	limit          time.Duration // of a run in a race
	trial          bool

	table            string // that the section in hand has printed
	onTables, onSums contest
	err              error
}

// measured is one finished process.
type measured struct {
	seconds, mebibytes float64
	output             []byte
	result             dcop.Result
}

func (b *bench) run(environment []string, program string, args ...string) (m measured) {
	const stoppedEarly = 3
	if b.err != nil {
		return m
	}
	process := exec.CommandContext(b.ctx, program, args...)
	process.Env, process.Dir = append(os.Environ(), environment...), b.folder
	started := time.Now()
	output, err := process.Output()
	m.seconds, m.output = time.Since(started).Seconds(), output
	if failure, exited := errors.AsType[*exec.ExitError](err); exited && failure.ExitCode() != stoppedEarly {
		b.err = fmt.Errorf("%s %v: %w\n%s", program, args, err, failure.Stderr)
	} else if err != nil && !exited {
		b.err = err
	} else if usage, ok := process.ProcessState.SysUsage().(*syscall.Rusage); ok {
		m.mebibytes = float64(usage.Maxrss) / 1024
	}
	return m
}

// generate writes a problem with "adopt generate". A child's peak memory counts its parent's, so this process stays small.
func (b *bench) generate(class string, seed uint64) string { return b.generateAs(class, seed, ".wcsp") }

func (b *bench) generateAs(class string, seed uint64, extension string) string {
	if b.trial {
		class = regexp.MustCompile(`--variables \d\d+`).ReplaceAllString(class, "--variables 14")
	}
	path := filepath.Join(b.folder, fmt.Sprintf("%s %d%s", class, seed, extension))
	b.run(nil, b.binary, append([]string{"generate"}, append(strings.Fields(class), "--seed", strconv.FormatUint(seed, 10), "-o", path)...)...)
	return path
}

func (b *bench) solve(environment []string, path string, flags ...string) measured {
	m := b.run(environment, b.binary, append([]string{"solve", path, "--json", "--quiet"}, flags...)...)
	if b.err == nil {
		b.err = json.Unmarshal(m.output, &m.result)
	}
	m.output, m.result.Assignment = nil, nil
	return m
}

// toulbar2 gives the time of the fastest of three settings that proves a wcsp file, or else the limit.
// They are its defaults, virtual arc consistency, and a tree decomposition. It checks each optimum against ours.
func (b *bench) toulbar2(path string, ours dcop.Result) (seconds float64, proved bool) {
	seconds = b.limit.Seconds()
	for _, flags := range []string{"", "-A -V", "-B=1 -O=-3"} {
		m := b.run(nil, "toulbar2", append(strings.Fields(flags), path, fmt.Sprintf("-timer=%.0f", math.Ceil(seconds)))...)
		optimum := regexp.MustCompile(`(?m)^Optimum: (\d+)`).FindSubmatch(m.output)
		if optimum != nil && ours.Status == dcop.Optimal && string(optimum[1]) != ours.Cost.String() {
			b.err = cmp.Or(b.err, fmt.Errorf("%s: toulbar2 finds %s, adopt %s", path, optimum[1], ours.Cost))
		}
		if optimum != nil || strings.Contains(string(m.output), "No solution in") {
			seconds, proved = min(seconds, m.seconds), true
		}
	}
	return seconds, proved
}
