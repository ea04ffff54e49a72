package price_test

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"github.com/adopt/adopt/actors"
	"github.com/adopt/adopt/algorithm/algorithmtest"
	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/algorithms/tree"
	"github.com/adopt/adopt/internal/dev/oracle"
	"github.com/adopt/adopt/internal/problem/formats"
	"github.com/adopt/adopt/internal/problem/generate"
	"github.com/adopt/adopt/internal/problem/model"
)

func TestSeededProblemsAgreeWithEnumeration(t *testing.T) {
	algorithmtest.Run(t, tree.Algorithm(), algorithmtest.WithSeeds(200))
}

func solve(t *testing.T, p *model.Problem, change func(*config.Settings)) *dcop.Result {
	t.Helper()
	settings := config.Default()
	settings.Runtime = config.Cycles
	change(&settings)
	result, err := actors.Solve(t.Context(), (*dcop.Problem)(model.NewHandle(p)), settings)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func outcome(r *dcop.Result) string { return fmt.Sprint(r.Status, " ", r.Cost) }

func cost(amount int) model.Cost {
	c, _ := model.FloatCost(float64(amount))
	return c
}

// tangled has tables on most pairs and a sparse one on all variables, so no one piece can hold an owner's.
func tangled(random *rand.Rand) *model.Problem {
	const variables, values = 6, 7
	p, owners := &model.Problem{Name: "tangled"}, 1+random.IntN(2)
	var all []int
	var draft model.SumDraft
	for v := range variables {
		p.Variables = append(p.Variables, model.Variable{Name: fmt.Sprint("x", v), Domain: model.Range(values), Owner: fmt.Sprint("owner", v%owners)})
		for other := range v {
			costs, hard := make([]model.Cost, values*values), random.IntN(3) == 0
			for i := range costs {
				if !hard {
					costs[i] = cost(random.IntN(4) * random.IntN(4))
				} else if random.IntN(6) == 0 {
					costs[i] = model.Forbidden()
				}
			}
			p.Constraints = append(p.Constraints, model.Constraint{Name: fmt.Sprint("pair", v, other), Scope: []int{v, other}, Table: model.NewDense(costs)})
		}
		for value := range values {
			draft.Add(v, value, cost(1+random.IntN(9)))
		}
		all = append(all, v)
	}
	var tuples []int32
	for first := range int32(values) {
		tuples = append(tuples, first)
		for range variables - 1 {
			tuples = append(tuples, random.Int32N(values))
		}
	}
	rare := model.NewSparse(variables, cost(25), tuples, slices.Repeat([]model.Cost{cost(0)}, values))
	draft.AtMost = new(cost(20 + random.IntN(10)))
	sum, _ := draft.Constraint(p)
	sum.Name = "budget"
	p.Constraints = append(p.Constraints, model.Constraint{Name: "rare", Scope: all, Table: rare}, sum)
	return p
}

// DPOP takes the sum as a table, and shares no code with pieces or prices.
func TestTablesThatFitInNoPieceAgreeWithDPOP(t *testing.T) {
	for seed := range uint64(8) {
		p := tangled(rand.New(rand.NewPCG(seed, 0)))
		want := solve(t, p, func(s *config.Settings) { s.Algorithm = "dpop" })
		if got := solve(t, p, func(*config.Settings) {}); outcome(got) != outcome(want) {
			t.Errorf("seed %d: got %s, want %s", seed, outcome(got), outcome(want))
		}
	}
}

func TestHugeWeightsAgreeWithEnumeration(t *testing.T) {
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 0))
		p := oracle.Summed(random, 1000)
		for _, c := range p.Constraints {
			if c.Sum != nil {
				enlarge(c.Sum, random)
			}
		}
		settings := config.Default()
		if err := oracle.Check(p, settings, oracle.Optimum(p, settings.Aggregate), solve(t, p, func(*config.Settings) {})); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
}

// enlarge makes a sum hard, and its weights so large and uneven that no running total can hold it.
func enlarge(sum *model.Sum, random *rand.Rand) {
	shift := 20 + random.IntN(28)
	for i, term := range sum.Terms {
		sum.Terms[i].Weights = slices.Clone(term.Weights)
		for j, weight := range term.Weights {
			sum.Terms[i].Weights[j] = weight<<shift + random.Int64N(2)
		}
	}
	for _, limit := range []*model.Limit{sum.Under, sum.Over} {
		if limit != nil {
			limit.Total, limit.Penalty = limit.Total<<shift+2, model.Forbidden()
		}
	}
}

func TestGeneratedResourcesHaveTheOptimumOfCBC(t *testing.T) {
	if _, err := exec.LookPath("cbc"); err != nil {
		t.Skip("cbc is not installed")
	}
	for seed := range uint64(3) {
		for _, class := range []generate.Class{
			{Name: generate.Haulage, Variables: 24, Values: 4, Owners: 3},
			{Name: generate.Power, Variables: 14, Values: 8, Owners: 3},
			{Name: generate.Roster, Variables: 42, Values: 3, Owners: 2, Days: 7},
		} {
			p, err := class.Generate(t.Context(), seed)
			if err != nil {
				t.Fatal(err)
			}
			if got, want := outcome(solve(t, p, func(*config.Settings) {})), byCBC(t, p); got != want {
				t.Errorf("%s, seed %d: got %s, but CBC has %s", class.Name, seed, got, want)
			}
		}
	}
}

func byCBC(t *testing.T, p *model.Problem) string {
	t.Helper()
	var text bytes.Buffer
	path := filepath.Join(t.TempDir(), "problem.lp")
	if err := errors.Join(formats.Write(&text, p, "lp", func(string) {}), os.WriteFile(path, text.Bytes(), 0o600)); err != nil {
		t.Fatal(err)
	}
	said, err := exec.CommandContext(t.Context(), "cbc", path, "solve").Output()
	optimum := regexp.MustCompile(`(?s)Optimal solution found.*?Objective value: +(-?\d+)`).FindSubmatch(said)
	if err != nil || optimum == nil {
		t.Fatalf("cbc: %v\n%s", err, said)
	}
	return fmt.Sprintf("%s %s", dcop.Optimal, optimum[1])
}

// Without memory a search saves one state, and gets to every other node by its restrictions.
func TestNoMemoryOwnersOrSeedChangesTheOptimum(t *testing.T) {
	for seed := range uint64(3) {
		p, err := generate.Class{Name: generate.Haulage, Variables: 16, Values: 3, Owners: 2}.Generate(t.Context(), seed)
		if err != nil {
			t.Fatal(err)
		}
		want := outcome(solve(t, p, func(*config.Settings) {}))
		forgetful := outcome(solve(t, p, func(s *config.Settings) { s.Memory, s.Seed = 0, 7 }))
		for i := range p.Variables {
			p.Variables[i].Owner = ""
		}
		if apart := outcome(solve(t, p, func(s *config.Settings) { s.Memory = 0 })); forgetful != want || apart != want {
			t.Errorf("seed %d: %s, but %s without memory, and %s without owners too", seed, want, forgetful, apart)
		}
	}
}
