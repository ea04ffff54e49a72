package tree_test

import (
	"context"
	"slices"
	"testing"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/internal/algorithms/tree"
	"github.com/adopt/adopt/internal/algorithms/tree/bucket"
	"github.com/adopt/adopt/internal/problem/generate"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/internal/runtime/sim"
	"github.com/adopt/adopt/messages"
)

// With so many values, two runs of costs are never the same by chance.
const rowLength = 9

// row is a run of costs less its first, so that adding a constant does not hide it.
type row [rowLength]int64

func newRow(cost func(i int) int64) (r row) {
	for i := range r {
		r[i] = cost(i) - cost(0)
	}
	return r
}

// rowsOf maps every row and column of the binary constraints to the constraint's scope.
func rowsOf(shares []*messages.Share) map[row][]algorithm.ID {
	rows := map[row][]algorithm.ID{}
	for _, share := range shares {
		for _, c := range share.Constraints {
			for fixed := range rowLength {
				rows[newRow(func(i int) int64 { return c.Costs[fixed*rowLength+i] })] = c.Scope
				rows[newRow(func(i int) int64 { return c.Costs[i*rowLength+fixed] })] = c.Scope
			}
		}
	}
	return rows
}

// costsIn returns the runs of costs that a message carries.
func costsIn(message algorithm.Message) (runs [][]int64) {
	switch message := message.(type) {
	case *messages.Shift:
		runs = append(runs, message.Costs)
	case interface{ GetTables() []*messages.Table }:
		for _, table := range message.GetTables() {
			count := model.TupleCount(slices.Repeat([]int{rowLength}, len(table.Scope)))
			const padding = 7
			width := (len(table.Entries) - padding) / count
			costs := make([]int64, count)
			for i := range costs {
				for _, digit := range slices.Backward(table.Entries[i*width:][:width]) {
					costs[i] = costs[i]<<8 | int64(digit)
				}
			}
			runs = append(runs, costs)
		}
	}
	return runs
}

// leaked returns the scope of a row that a message carries, if none of its agents is trusted.
func leaked(rows map[row][]algorithm.ID, trusted func(algorithm.ID) bool, message algorithm.Message) []algorithm.ID {
	for _, costs := range costsIn(message) {
		for run := range slices.Chunk(costs, rowLength) {
			if scope := rows[newRow(func(i int) int64 { return run[i] })]; scope != nil && !slices.ContainsFunc(scope, trusted) {
				return scope
			}
		}
	}
	return nil
}

func TestNoRowOfAConstraintReachesAnOwnerOutsideItsScope(t *testing.T) {
	const agents = 40
	for seed := range uint64(6) {
		owners := []int{agents, 3, 2}[seed/2]
		eager, shifts, homes := tree.Algorithm(), seed%2 == 1, homesOf(agents, owners)
		eager.Prepare = func(ctx context.Context, job *algorithm.Job, shape algorithm.Shape) (algorithm.Plan, error) {
			shape.Owned, shape.Homes = true, homes
			plan, err := tree.Algorithm().Prepare(ctx, job, shape)
			common := plan.Common.(*messages.TreePlan)
			common.FirstRepair, common.Wide = 0, true
			if !shifts {
				common.Shifts, common.ShiftLevels = 0, 0 // shifts would disguise a row
			}
			return plan, err
		}
		settings := config.Default()
		settings.Memory = 1 << 20
		problem := generated(t, generate.Class{Name: generate.Random, Variables: agents, Values: rowLength, Density: 4}, seed)
		plan, shares, err := sim.Prepare(t.Context(), problem, settings, eager)
		if err != nil {
			t.Fatal(err)
		}
		rows, held, joined := rowsOf(shares), 0, 0
		simulation, _ := sim.New(t.Context(), plan, shares, sim.Options{Observe: func(_ int64, from, to algorithm.ID, message algorithm.Message) {
			if word, ok := message.(*messages.RepairWord); ok && word.Value != bucket.Free {
				held++
			}
			if isJoined(message) {
				joined++
			}
			housemate := func(id algorithm.ID) bool { return to != algorithm.Supervisor && homes[id] == homes[to] }
			// Without shifts, the tables' least costs are a row wherever one of the sender's values is the best all along it.
			_, bounds := message.(*messages.BoundTables)
			if bare := !shifts && bounds; !bare && leaked(rows, housemate, message) != nil {
				t.Errorf("seed %d: agent %d sends agent %d a row of the constraint on %v", seed, from, to, leaked(rows, housemate, message))
			}
		}})
		for (held < 500 || owners == 2 && joined < 10) && !t.Failed() {
			if err := simulation.Step(); err != nil || simulation.Referee.Ended() {
				t.Fatalf("seed %d: the run has ended after %d held values: %v", seed, held, err)
			}
		}
		if owners == agents && joined > 0 {
			t.Errorf("seed %d: %d messages of repairs have joined the tables of several owners", seed, joined)
		}
		wantSliceCaught(t, rows, shares[0], plan.Job.Top)
	}
}

// isJoined reports whether a repair sends a table on several variables.
func isJoined(message algorithm.Message) bool {
	word, _ := message.(*messages.RepairWord)
	passed, _ := message.(*messages.RepairTables)
	return slices.ContainsFunc(slices.Concat(word.GetTables(), passed.GetTables()), func(table *messages.Table) bool { return len(table.Scope) > 1 })
}

// wantSliceCaught checks the check: it passes on a constraint of which one variable is held.
func wantSliceCaught(t *testing.T, rows map[row][]algorithm.ID, share *messages.Share, top int64) {
	t.Helper()
	role := share.Role
	constraint := algorithm.Setup{Role: role, Held: share.Constraints}.AllConstraints()[0]
	held := slices.Repeat([]int32{2}, len(role.Neighbors)+1)
	held[len(role.Neighbors)] = bucket.Free
	slice := bucket.NewFormat(top, false).FromConstraint(&constraint, slices.Repeat([]int32{rowLength}, len(held)), held, top)
	sent := &messages.BoundTables{Tables: []*messages.Table{{Scope: []algorithm.ID{role.Id}, Entries: slice.Entries}}}
	if leaked(rows, func(algorithm.ID) bool { return false }, sent) == nil {
		t.Error("a slice of a constraint went unnoticed")
	}
}

// homesOf deals agents to so many owners, in runs.
func homesOf(agents, owners int) []int32 {
	homes := make([]int32, agents)
	for id := range homes {
		homes[id] = int32(id * owners / agents)
	}
	return homes
}
