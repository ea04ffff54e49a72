package tests

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/adopt/adopt/actors"
	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/problem/model"
)

// padded returns a clique whose variables choose between two sides. Before those two values come so many that take a side
// too, and cost a little more. Bounds hardly tell them apart, so no search ends before dominance has ruled them out.
func padded(dear int) *model.Problem {
	const variables = 18
	random, size, p := rand.New(rand.NewPCG(1, 0)), dear+2, &model.Problem{}
	add := func(costs []model.Cost, scope ...int) {
		p.Constraints = append(p.Constraints, model.Constraint{Name: fmt.Sprint("c", len(p.Constraints)), Scope: scope, Table: model.NewDense(costs)})
	}
	for last := range variables {
		p.Variables = append(p.Variables, model.Variable{Name: fmt.Sprint("v", last), Domain: model.Range(size)})
		add(append(slices.Repeat([]model.Cost{model.IntCost(1)}, dear), model.Cost{}, model.Cost{}), last)
		for other := range last {
			costs, clash := make([]model.Cost, size*size), model.IntCost(1+random.Int64N(50))
			for i := range costs {
				if i/size%2 == i%2 {
					costs[i] = clash
				}
			}
			add(costs, other, last)
		}
	}
	return p
}

func TestClusterOwnersNarrowTheirPartsAlsoAcrossAReload(t *testing.T) {
	t.Parallel()
	byTables := config.Default()
	byTables.Algorithm = "dpop"
	core, err := actors.Solve(t.Context(), (*dcop.Problem)(model.NewHandle(padded(0))), byTables)
	if err != nil {
		t.Fatal(err)
	}
	p := clusterProblem{padded(4), (*big.Rat)(core.Cost)}
	// Some constraints are one owner's alone, and so are solved on copies of the other's variables.
	for i := range p.Variables {
		p.Variables[i].Owner = fmt.Sprint("owner", 2*i/len(p.Variables))
	}
	last := len(p.Constraints) - 1
	p.Constraints[last-15].Agent, p.Constraints[last-16].Agent = "owner0", "owner1"
	f, next := newFederation(t, p.Problem, 2), splitFlags(t, smallNetwork().Problem, 2)
	settings, reloaded := f.settings(), false
	result, err := actors.Solve(t.Context(), nil, settings, actors.WithProgress(func(dcop.Progress) {
		if !reloaded {
			reloaded = true
			saveIn(t, filepath.Dir(f.parts[0]), filepath.Base(f.parts[0]), contentOf(t, next[0][1]))
			wantMention(t, f.nodes[0].reload(t), "node reloaded")
		}
	}))
	if err != nil {
		t.Fatal(err)
	}
	p.wantProved(t, settings, result)
	wantOwnResults(t, result, f.results)
	if searches := strings.Count(f.nodes[0].logged(), "agents started"); searches < 2 {
		t.Errorf("there were %d searches", searches)
	}
}
