package experiment

import (
	"context"
	"fmt"
	"math/big"
	"slices"

	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/plan/ordering"
	"github.com/adopt/adopt/internal/problem/model"
)

// mostInstances keeps the results of an experiment in memory.
const mostInstances = 10_000

// Paper says how to rerun the paper's Tables 1 to 3.
type Paper struct {
	// Instances is the number of problems of each row. Their seeds count up from Seed, and also pick their orders.
	Instances int
	Seed      uint64
	// MaxCycles caps each run.
	MaxCycles int64
}

// DefaultPaper returns the experiment that docs/guides/experiments.md reports.
func DefaultPaper() Paper { return Paper{Instances: 25, Seed: 1, MaxCycles: 200_000} }

// Cell is one algorithm on one row of a table.
type Cell struct {
	Table     int    `json:"table"`
	N         int    `json:"n"`
	Algorithm string `json:"algorithm"`
	// MedianCycles is the cap itself if Capped, and the true median is then higher.
	MedianCycles int64 `json:"median_cycles"`
	Capped       bool  `json:"capped"`
	// Paper is the published median, or nil if there is none. If PaperCapped, it is the cap that the median passed.
	Paper       *int64 `json:"paper"`
	PaperCapped bool   `json:"paper_capped"`
	// Finished counts the runs that ended on a proof.
	Finished int `json:"finished"`
}

// Run returns the cells row by row, each row in the order of Columns.
// It fails if two algorithms disagree about any problem.
func (p Paper) Run(ctx context.Context, pool Pool) ([]Cell, error) {
	if p.Instances < 1 || p.Instances > mostInstances || p.MaxCycles < 1 {
		return nil, &model.InputError{Cause: fmt.Sprintf("instances must be from 1 to %d, and max-cycles 1 or more", mostInstances)}
	}
	rows := publishedRows()
	results := make([][]*dcop.Result, len(rows)*p.Instances)
	// Taking the rows in turn for each seed keeps progress even.
	err := pool.each(ctx, len(results), func(ctx context.Context, index int) (err error) {
		row, instance := index%len(rows), index/len(rows)
		results[row*p.Instances+instance], err = p.runInstance(ctx, rows[row], p.Seed+uint64(instance))
		return err
	})
	if err != nil {
		return nil, err
	}
	var cells []Cell
	for i, row := range rows {
		for column := range Columns() {
			cells = append(cells, newCell(row, column, results[i*p.Instances:][:p.Instances]))
		}
	}
	return cells, nil
}

// runInstance solves one problem with each algorithm.
func (p Paper) runInstance(ctx context.Context, row publishedRow, seed uint64) (results []*dcop.Result, err error) {
	problem, err := row.class().Generate(ctx, seed)
	if err != nil {
		return nil, err
	}
	for _, algorithm := range Columns() {
		settings := config.Default()
		settings.Algorithm, settings.Runtime, settings.Seed, settings.MaxCycles = algorithm, config.Cycles, seed, p.MaxCycles
		if algorithm != adoptTree { // whose own ordering is a part of it
			settings.Order = ordering.Random
		}
		result, err := solve(ctx, problem, settings)
		if err == nil {
			err = agree(results, result)
		}
		if err != nil {
			return nil, fmt.Errorf("%s on %s --seed=%d: %w", algorithm, row.class(), seed, err)
		}
		results = append(results, result)
	}
	return results, nil
}

// agree checks that no run's cost is below another's lower bound. For finished runs, that makes the costs equal.
func agree(earlier []*dcop.Result, result *dcop.Result) error {
	beats := func(a, b *dcop.Result) bool {
		return a.Cost != nil && (b.LowerBound == nil || (*big.Rat)(a.Cost).Cmp((*big.Rat)(b.LowerBound)) < 0)
	}
	for _, other := range earlier {
		if beats(result, other) || beats(other, result) {
			return fmt.Errorf("its cost %s and lower bound %s contradict the %s and %s of %s; this is a bug, please report it",
				result.Cost, result.LowerBound, other.Cost, other.LowerBound, other.Algorithm)
		}
	}
	return nil
}

// newCell takes the upper median of an even count, so that it is always the cycles of a run.
func newCell(row publishedRow, column int, instances [][]*dcop.Result) Cell {
	cell := Cell{Table: row.table, N: row.variables, Algorithm: Columns()[column]}
	if published := row.medians[column]; published != 0 {
		cell.Paper, cell.PaperCapped = new(max(published, -published)), published < 0
	}
	var cycles []int64
	for _, results := range instances {
		cycles = append(cycles, *results[column].Metrics.Cycles)
		if results[column].Status.Proved() {
			cell.Finished++
		}
	}
	slices.Sort(cycles)
	cell.MedianCycles, cell.Capped = cycles[len(cycles)/2], cell.Finished <= len(cycles)/2
	return cell
}
