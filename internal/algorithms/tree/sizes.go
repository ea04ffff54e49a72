package tree

import (
	"context"
	"math"
	"slices"

	"github.com/adopt/adopt/internal/algorithms/tree/search"
	"github.com/adopt/adopt/internal/algorithms/tree/standing"
	"github.com/adopt/adopt/messages"
)

// firstLimit is that of the smallest tables that are forecast. Smaller ones would take no less time.
const firstLimit = 64

// Limits are tried at limitFactor times the last, and near the memory's end at ever finer ones, down to finestFactor.
// Finer ones use a little more of the memory, but each takes a forecast.
const limitFactor, finestFactor = 4, 1.2

// A size is worth having if it takes growth times the work of the one before. With less, caches are thrown away for
// tables that are hardly better. With more, the search waits long for them.
const growth = 3

// Tables count as one tableHaste of their work, since they use all cores and nothing in them is speculative.
// More builds tables for problems that the search would have finished.
const tableHaste = 2

// tableFraction is that of the memory which tables may take. Caches get the rest, and gain less from each byte.
const tableFraction = 0.75

// The frames of questions in flight may take frameMemory, and one byte in frameRatio of the budget besides.
const frameMemory, frameRatio = 4 << 20, 8

// On slow links they may take slowFrames times that, as each question that is not in flight may cost a round trip.
const slowFrames = 12

// byteWork is what sending a byte of a table over slow links is taken to cost: about 200 megabits a second.
const byteWork = 40

// workOf is that of some tables, with that of sending them over slow links.
func (p *planner) workOf(size forecast) float64 {
	if p.plan.Slow {
		return size.work + byteWork*size.bytes
	}
	return size.work
}

func (p *planner) planSizes(ctx context.Context) error {
	sizes, err := p.affordable(ctx, p.memory*tableFraction)
	if err != nil {
		return err
	}
	sizes = p.worthwhile(sizes)
	for _, size := range sizes {
		cacheBytes := max(0, p.memory-size.bytes) / max(1, size.caches)
		effort := p.workOf(size) / standing.WorkPerEffort / tableHaste
		p.plan.Sizes = append(p.plan.Sizes, &messages.TableSize{Limit: size.limit, Effort: int64(effort), CacheBytes: int64(cacheBytes)})
	}
	frames := (frameMemory + p.memory/frameRatio) / max(1, sizes[0].frameBytes)
	if p.plan.Slow {
		frames *= slowFrames
	}
	p.plan.Concurrency = int32(min(float64(p.plan.Concurrency), frames))
	if p.plan.Slow {
		p.plan.LeastQuota = max(leastQuota, search.QuotaPerQuestion*int64(p.plan.Concurrency))
	}
	return nil
}

// affordable forecasts ever larger tables, up to those that are exact or the last that fit. There is always one size.
func (p *planner) affordable(ctx context.Context, memory float64) ([]forecast, error) {
	first, err := p.forecast(ctx, firstLimit)
	if err == nil && (memory == 0 || first.bytes > memory) {
		least, err := p.forecast(ctx, 1)
		return []forecast{least}, err
	}
	sizes := []forecast{first}
	for factor := float64(limitFactor); err == nil && factor > finestFactor; {
		last := sizes[len(sizes)-1]
		if last.channels == 0 {
			break
		}
		var next forecast
		next, err = p.forecast(ctx, int64(float64(last.limit)*factor))
		if next.bytes <= memory {
			sizes = append(sizes, next)
		} else {
			factor = math.Sqrt(factor)
		}
	}
	return sizes, err
}

// worthwhile keeps the last size, and before it each that costs much less than the next, back to a cheap one.
func (p *planner) worthwhile(sizes []forecast) []forecast {
	chosen := []forecast{sizes[len(sizes)-1]}
	for _, size := range slices.Backward(sizes) {
		if next := p.workOf(chosen[len(chosen)-1]); next > p.cheap && p.workOf(size)*growth <= next {
			chosen = append(chosen, size)
		}
	}
	slices.Reverse(chosen)
	return chosen
}
