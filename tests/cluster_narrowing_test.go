package tests

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/adopt/adopt/actors"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/problem/model"
)

// warehouses has each store choose among the depots that are open. It is too wide for exact tables, and most of its
// values are too dear to matter. Its optimum comes from trying every set of depots.
func warehouses(seed uint64) clusterProblem {
	const depots, stores, rent = 20, 24, 400
	random, p := rand.New(rand.NewPCG(seed, 0)), &model.Problem{}
	add := func(table *model.Table, scope ...int) {
		p.Constraints = append(p.Constraints, model.Constraint{Name: fmt.Sprint("c", len(p.Constraints)), Scope: scope, Table: table})
	}
	for depot := range depots {
		p.Variables = append(p.Variables, model.Variable{Name: fmt.Sprint("depot", depot), Domain: model.Range(2)})
		add(model.NewDense([]model.Cost{{}, model.IntCost(rent)}), depot)
	}
	var fares [stores][depots]int64
	for store := range fares {
		p.Variables = append(p.Variables, model.Variable{Name: fmt.Sprint("store", store), Domain: model.Range(depots)})
		var costs []model.Cost
		for depot := range depots {
			fares[store][depot] = random.Int64N(1000)
			costs = append(costs, model.IntCost(fares[store][depot]))
			add(model.NewSparse(2, model.Cost{}, []int32{0, int32(depot)}, []model.Cost{model.Forbidden()}), depot, depots+store)
		}
		add(model.NewDense(costs), depots+store)
	}
	best := int64(math.MaxInt64)
	var try func(depot int, rents int64, nearest [stores]int64)
	try = func(depot int, rents int64, nearest [stores]int64) {
		if depot == depots {
			for _, fare := range nearest {
				rents += fare
			}
			best = min(best, rents)
			return
		}
		try(depot+1, rents, nearest)
		for store := range nearest {
			nearest[store] = min(nearest[store], fares[store][depot])
		}
		try(depot+1, rents+rent, nearest)
	}
	var unserved [stores]int64
	for store := range unserved {
		unserved[store] = math.MaxInt32
	}
	try(0, 0, unserved)
	return clusterProblem{p, big.NewRat(best, 1)}
}

func TestClusterOwnersNarrowTheirPartsAlsoAcrossAReload(t *testing.T) {
	t.Parallel()
	p := warehouses(1)
	f, next := newFederation(t, p.Problem, 2), splitFlags(t, smallNetwork().Problem, 2)
	settings, reloaded := f.settings(), false
	settings.Memory = 0 // so that no table is exact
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
