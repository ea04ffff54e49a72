package service

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/adopt/adopt/actors"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/cost/valuation"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/internal/remote/client"
	"github.com/adopt/adopt/questions"
)

// partsName is that of the problem which the nodes' parts make up.
const partsName = "parts"

// partsFollower turns what the nodes say of their parts into versions of one problem.
type partsFollower struct {
	watch *client.Watch

	mutex sync.Mutex
	// seen has the latest version of each part, and number counts from 1 the changes to all. So planners agree on it,
	// unless a node has gone back to version 1 that only some have seen do so.
	seen   map[string]int64
	number int64
}

func (s *Service) followParts() error {
	if !s.clustered() {
		return nil
	}
	f := &partsFollower{seen: map[string]int64{}, number: 1}
	l := &loop{service: s, problem: newProblem(partsName), parts: f}
	l.want(&version{number: f.number, standsBy: true})
	var err error
	f.watch, err = client.NewWatch(s.options.Settings, s.log, func(view client.View) {
		l.want(&version{number: f.count(view.Parts), settings: s.defaults(), standsBy: !view.Leads})
	})
	if err != nil {
		return err
	}
	s.background.Go(func() { f.watch.Run(s.ctx) })
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.add(l)
	return nil
}

// count takes the parts as they are now, and returns their number.
func (f *partsFollower) count(parts []dcop.Part) int64 {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	for _, part := range parts {
		if step := part.Version - max(f.seen[part.Name], 1); step >= 0 {
			f.number += step
		} else {
			f.number++
		}
		f.seen[part.Name] = part.Version
	}
	return f.number
}

// numberOf returns that of the parts which a solve has had. They can be later than those that it began for.
func (f *partsFollower) numberOf(parts []dcop.Part) int64 {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	number := f.number
	for _, part := range parts {
		number += part.Version - max(f.seen[part.Name], 1)
	}
	return number
}

func (f *partsFollower) solve(ctx context.Context, wanted *version, options []actors.Option) (*plan, error) {
	own, known := wanted.settings, f.watch.View()
	switch {
	case own.changeCost != nil:
		options = append(options, actors.WithChangeCost(*own.changeCost))
	case !own.Private && own.Aggregate == valuation.SumName: // this starts from the owners' last plan, whoever made it
		options = append(options, actors.WithChangeCost(0))
	}
	own.Cluster = slices.Compact(slices.Sorted(slices.Values(slices.Concat(own.Cluster, known.Addresses))))
	result, err := questions.Solve(ctx, nil, own.Settings, questions.Question{}, options...)
	if _, badInput := errors.AsType[*model.InputError](err); badInput && ctx.Err() == nil {
		f.watch.TellUnplanned(client.Failed, known.Parts)
	}
	if err != nil {
		return nil, err
	}
	switch saved := result.Assignment != nil || own.Private && result.Status == dcop.Optimal; {
	case result.Status == dcop.Interrupted, saved:
	case result.Parts == nil:
		return nil, errors.New("the time ran out before every part had answered")
	default:
		f.watch.TellUnplanned(result.Status, result.Parts)
	}
	if own.changeCost == nil {
		result.Changed, result.ChangeCost = nil, nil
	}
	return &plan{Version: max(f.numberOf(result.Parts), wanted.number), Result: result}, nil
}
