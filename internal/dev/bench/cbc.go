//go:build linux

package main

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"

	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/problem/formats"
)

// cbc gives the time in which CBC proves a problem's integer programme, or else the limit. It checks the optimum against ours.
func (b *bench) cbc(path string, ours dcop.Result) (seconds float64, proved bool) {
	if b.err != nil {
		return 0, false
	}
	problem, err := formats.ReadFiles(b.ctx, []string{path}, formats.Options{})
	if err != nil {
		b.err = err
		return 0, false
	}
	b.err = formats.WriteFile(path+".lp", problem, formats.LP, nil)
	m := b.run(nil, "cbc", path+".lp", "sec", fmt.Sprint(b.limit.Seconds()), "solve")
	optimum := regexp.MustCompile(`(?s)Result - Optimal solution found.*?Objective value: +(\S+)`).FindSubmatch(m.output)
	if optimum == nil {
		return b.limit.Seconds(), false
	}
	value, err := strconv.ParseFloat(string(optimum[1]), 64)
	b.err = cmp.Or(b.err, err)
	b.checkOptimum(path, "CBC", value, ours)
	return m.seconds, true
}
