package standing

import (
	"slices"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/algorithms/tree/bucket"
	"github.com/adopt/adopt/messages"
)

// Edition names one set of tables, by how far costs are shifted and by an index into TreePlan.Sizes.
type Edition struct{ Shifts, Size int32 }

// EditionOf reads an edition from a message, in which nil is the first.
func EditionOf(e *messages.Edition) Edition { return Edition{e.GetShifts(), e.GetSize()} }

// Message returns the edition as it is sent.
func (e Edition) Message() *messages.Edition {
	if e == (Edition{}) {
		return nil
	}
	return &messages.Edition{Shifts: e.Shifts, Size: e.Size}
}

// After orders editions, by their shifts first.
func (e Edition) After(other Edition) bool {
	return e.Shifts > other.Shifts || e.Shifts == other.Shifts && e.Size > other.Size
}

// Tables is an agent's part in an edition. The step shift writes Shifted, and bound the rest. Both then call Stir.
//
// Invariant: tables depend on the edition and the shares alone. A restarted agent therefore builds again exactly what its
// neighbours hold, and all their cached bounds, which are residuals of those tables, stay true.
type Tables struct {
	Edition Edition
	// Shifted is nil while the edition's shifts are being made.
	Shifted *Shifted
	// Bucket holds the tables on the agent's variable, and Sent what is left without it. Both are nil until they are built.
	Bucket *bucket.Bucket
	Sent   *messages.BoundTables
}

// Shifted stands in for Agent.Constraints in the tables.
type Shifted struct{ Constraints []algorithm.Constraint }

// Size returns what is planned for the agent's edition.
func (a *Agent) Size() *messages.TableSize { return a.Plan.Sizes[a.Edition.Size] }

// Format returns that of an edition's tables.
func (a *Agent) Format() *bucket.Format { return bucket.NewFormat(a.Top, a.Worst) }

// FollowTables chooses the value that the tables make cheapest, once they are built. A Source that has none falls back on it.
func (a *Agent) FollowTables(context []int32) (Choice, bool) {
	if a.Bucket == nil {
		return Choice{}, false
	}
	costs := make([]int64, a.Role.Size)
	a.Bucket.Costs(context, costs)
	a.CountChecks(a.Bucket.Checks())
	return Choice{Value: int32(slices.Index(costs, slices.Min(costs)))}, true
}

// Context names the values of the child's separator in a local assignment.
func (c *Child) Context(local []int32) map[algorithm.ID]int32 {
	context := map[algorithm.ID]int32{}
	for i, id := range c.Separator {
		context[id] = local[c.Positions[i]]
	}
	return context
}

// Claim turns bounds on what a child's subtree costs beyond its tables into bounds on its whole cost.
func (a *Agent) Claim(c *Child, local []int32, lower, upper int64) algorithm.Claim {
	tabled, format, positionOf := c.Tables.Constant, a.Format(), algorithm.Positions(a.Role.Separator, a.Role.Id)
	for _, table := range c.Tables.Tables {
		tabled = a.Combine(tabled, format.At(new(bucket.FromMessage(table, positionOf)), a.Sizes, local))
	}
	claim := algorithm.Claim{Subtree: c.Id, Context: c.Context(local), Lower: a.Combine(tabled, lower), Upper: a.Combine(tabled, upper)}
	if claim.Upper >= a.Top {
		claim.Upper = algorithm.Infinity
	}
	return claim
}
