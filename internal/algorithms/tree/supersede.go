package tree

import (
	"slices"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/algorithms/tree/standing"
	"github.com/adopt/adopt/messages"
)

// supersedes bounds a link's queue while the peer cannot be reached. Any message that is not covered here is limited by
// what the peer itself has asked for, or by the quota of a turn.
func supersedes(kinds []standing.Kind, later, earlier algorithm.Message) bool {
	ended := turnOf(earlier) != 0 && turnOf(earlier) < turnOf(later)
	byStep := func(kind standing.Kind) bool { return kind.Supersedes != nil && kind.Supersedes(later, earlier) }
	return ended || standing.Both[*messages.Ledger](later, earlier) || slices.ContainsFunc(kinds, byStep)
}

// turnOf returns the turn in which a parent asks something of a child, or else 0.
func turnOf(message algorithm.Message) uint64 {
	if request, ok := message.(interface{ GetTurn() *messages.Turn }); ok {
		return request.GetTurn().GetId()
	}
	return 0
}
