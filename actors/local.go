package actors

import (
	"cmp"
	"slices"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/messages"
)

// local is the crew whose agents are children of the supervisor, in its own process.
type local struct{ *run }

func (l local) hostOptions() hostOptions {
	if l.tracer == nil {
		return hostOptions{}
	}
	return hostOptions{observe: func(from, to algorithm.ID, message algorithm.Message) { l.tracer.Write(0, from, to, message) }}
}

// launch spawns the actors while the plan is ordered and dealt. On a large problem the two take about as long.
func (l local) launch(ctx actor.Context, s *supervisor) error {
	var variables []*variable
	var shares []*messages.Share
	var dealing, spawning error
	both := []func(){
		func() { shares, dealing = l.deal(s) },
		func() {
			variables, spawning = s.spawn(ctx, len(l.plan.Domains), func(index int) algorithm.ID { return algorithm.ID(index) })
		},
	}
	s.host.Parallel(len(both), func(task int) { both[task]() })
	if err := cmp.Or(dealing, spawning, s.host.Err()); err != nil {
		return err
	}
	// Bounds travel up, so an agent that starts after its children finds their messages waiting.
	s.start(lowestFirst(variables, l.plan.Forest.Preorder), lowestFirst(shares, l.plan.Forest.Preorder), 0)
	return nil
}

func (l local) deal(s *supervisor) ([]*messages.Share, error) {
	if err := s.order(); err != nil {
		return nil, err
	}
	return l.plan.Shares(s.ctx, l.source.On(l.plan.Kept))
}

func lowestFirst[T any](byAgent []T, preorder []algorithm.ID) []T {
	sorted := make([]T, 0, len(preorder))
	for _, id := range slices.Backward(preorder) {
		sorted = append(sorted, byAgent[id])
	}
	return sorted
}

func (local) tend(*supervisor) error { return nil }
