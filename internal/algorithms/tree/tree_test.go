package tree_test

import (
	"context"
	"testing"

	"github.com/adopt/adopt/actors"
	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/algorithms/tree"
	"github.com/adopt/adopt/internal/problem/generate"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/internal/runtime/sim"
	"github.com/adopt/adopt/messages"
)

func generated(t *testing.T, class generate.Class, seed uint64) *model.Problem {
	t.Helper()
	problem, err := class.Generate(t.Context(), seed)
	if err != nil {
		t.Fatal(err)
	}
	return problem
}

// These problems are too large to enumerate. With ample memory on a narrow order the tables nearly settle them,
// and with none the search must; SynchBB, which shares no code with either, is the judge.
func TestEveryMemoryBudgetGivesTheOptimumOfSynchBB(t *testing.T) {
	for seed := range uint64(6) {
		for _, class := range []generate.Class{
			{Name: generate.Coloring, Variables: 17, Values: 3, Density: 4},
			{Name: generate.Random, Variables: 14, Values: 3, Density: 4},
			{Name: generate.Random, Variables: 8, Values: 9, Density: 3},
		} {
			problem, settings := (*dcop.Problem)(model.NewHandle(generated(t, class, seed))), config.Default()
			settings.Algorithm, settings.Order = "synchbb", "max-degree"
			want, err := actors.Solve(t.Context(), problem, settings)
			if err != nil {
				t.Fatal(err)
			}
			for _, memory := range []config.Bytes{0, 2 << 10, 64 << 10, 256 << 20} {
				settings = config.Default()
				settings.Memory = memory
				got, err := actors.Solve(t.Context(), problem, settings)
				if err != nil || got.Status != dcop.Optimal || got.Cost.String() != want.Cost.String() {
					t.Fatalf("%s, seed %d, memory %d: got %+v, %v; want cost %s", class, seed, memory, got, err, want.Cost)
				}
			}
		}
	}
}

func TestTheLargestTablesFitTheMemory(t *testing.T) {
	problem := generated(t, generate.Class{Name: generate.Random, Variables: 60, Values: 3, Density: 5}, 1)
	for _, memory := range []config.Bytes{20 << 10, 300 << 10, 4 << 20} {
		settings := config.Default()
		settings.Memory = memory
		var last int32
		impatient := tree.Algorithm()
		impatient.Prepare = func(ctx context.Context, job *algorithm.Job, shape algorithm.Shape) (algorithm.Plan, error) {
			plan, err := tree.Algorithm().Prepare(ctx, job, shape)
			plan.Common.(*messages.TreePlan).ShiftLevels = 0
			for i, size := range plan.Common.(*messages.TreePlan).Sizes {
				size.Effort, last = 0, int32(i)
			}
			return plan, err
		}
		plan, shares, err := sim.Prepare(t.Context(), problem, settings, impatient)
		if err != nil {
			t.Fatal(err)
		}
		seen, bytes, arrived := map[*byte]bool{}, map[int32]int{}, false
		simulation, _ := sim.New(t.Context(), plan, shares, sim.Options{Observe: func(_ int64, _, to algorithm.ID, message algorithm.Message) {
			if tables, ok := message.(*messages.BoundTables); ok {
				arrived = arrived || tables.Edition.GetSize() == last && to == plan.Forest.Roots[0]
				for _, table := range tables.Tables {
					if entries := &table.Entries[0]; !seen[entries] {
						seen[entries] = true
						bytes[tables.Edition.GetSize()] += len(table.Entries)
					}
				}
			}
		}})
		for !arrived {
			if err := simulation.Step(); err != nil || simulation.Referee.Proved() {
				t.Fatalf("the run ended before its largest tables: %v", err)
			}
		}
		if used := config.Bytes(bytes[last]); used > memory || used < memory/5 {
			t.Errorf("the largest tables take %d bytes of %d", used, memory)
		}
	}
}
