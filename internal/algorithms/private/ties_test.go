package private

import (
	"fmt"
	"math"
	"testing"

	"github.com/adopt/adopt/internal/problem/model"
)

// meeting has three owners agree on one of five slots, of which the last owner dislikes the second.
// The first owner has no wishes, and an interior variable that is free to take any value.
func meeting() (whole *model.Problem, homes []int) {
	const slots = 5
	whole = &model.Problem{}
	for i := range 4 {
		whole.Variables = append(whole.Variables, model.Variable{Name: fmt.Sprint("v", i), Domain: model.Range(slots)})
	}
	same := model.NewSparse(2, model.Forbidden(), []int32{0, 0, 1, 1, 2, 2, 3, 3, 4, 4}, make([]model.Cost, slots))
	whole.Constraints = []model.Constraint{
		{Name: "first", Scope: []int{0, 1}, Table: same},
		{Name: "second", Scope: []int{1, 2}, Table: same},
		{Name: "wish", Scope: []int{2}, Table: model.NewSparse(1, model.IntCost(0), []int32{1}, []model.Cost{model.IntCost(1)})},
	}
	return whole, []int{0, 1, 2, 0}
}

func TestTiesAreBrokenEvenly(t *testing.T) {
	const solves = 400
	whole, homes := meeting()
	counts := map[string]map[int]float64{"v0": {}, "v3": {}}
	for seed := range uint64(solves) {
		tr := newTrial(cut(whole, homes), seed).mustRun(t)
		wantOptimal(t, tr, whole)
		for name, byValue := range counts {
			byValue[tr.values[name]]++
		}
	}
	for name, optima := range map[string]int{"v0": 4, "v3": 5} {
		expected := solves / float64(optima)
		for _, count := range counts[name] {
			if len(counts[name]) != optima || math.Abs(count-expected) > 4*math.Sqrt(expected) {
				t.Fatalf("%s has %d optimal values, and gets these so often: %v", name, optima, counts[name])
			}
		}
	}
}
