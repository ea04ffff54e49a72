package parts

import (
	"context"
	"errors"
	"math/big"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/cost/valuation"
	"github.com/adopt/adopt/internal/dev/oracle"
	"github.com/adopt/adopt/internal/plan/job"
	"github.com/adopt/adopt/internal/problem/formats"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/messages"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func savePart(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "part.yaml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func saveParts(t *testing.T, split []*formats.Part) (paths []string) {
	for _, part := range split {
		var text strings.Builder
		_ = formats.WritePart(&text, part)
		paths = append(paths, savePart(t, text.String()))
	}
	return paths
}

// owners is some part files, as their nodes and a supervisor have them.
type owners struct {
	Source
	holders map[string]*Holder
}

func holdAll(ctx context.Context, paths []string) (*owners, error) {
	o := &owners{holders: map[string]*Holder{}}
	var outlines []*messages.PartOutline
	for _, path := range paths {
		part, err := formats.ReadPart(ctx, path, formats.Options{})
		if err != nil {
			return nil, err
		}
		o.holders[part.Name] = must(Hold(part, Keys{}))
		outlines = append(outlines, o.holders[part.Name].Outline)
	}
	o.Ask = func(ctx context.Context, questions []*messages.Evaluate) ([]*messages.Evaluation, error) {
		answers := make([]*messages.Evaluation, len(questions))
		for i, question := range questions {
			if question != nil {
				answers[i] = must(o.holders[o.Union.Parts[i].Name].Evaluate(ctx, question))
			}
		}
		return answers, nil
	}
	var err error
	o.Union, err = Unite(outlines)
	return o, err
}

// deal returns all agents' shares, as their nodes fill them.
func (o *owners) deal(t *testing.T) (*job.Plan, []*messages.Share) {
	chosen := algorithm.Algorithm{Ordering: algorithm.Graph, Sums: true}
	plan := must(job.NewPlan(o.Outline(), job.Settings{}, chosen, valuation.Sum()))
	if err := plan.Order(t.Context()); err != nil {
		t.Fatal(err)
	}
	shares := must(plan.BareShares(t.Context()))
	for p, part := range o.Union.Parts {
		own := slices.DeleteFunc(slices.Clone(shares), func(share *messages.Share) bool { return int(o.Union.Owner[share.Role.Id]) != p })
		if err := o.holders[part.Name].Fill(t.Context(), &messages.Deploy{Job: plan.Job, Part: NewPlan(part, plan), Shares: own}, chosen); err != nil {
			t.Fatal(err)
		}
	}
	return plan, shares
}

// totalOfShares returns what the agents would make of an assignment.
func totalOfShares(plan *job.Plan, shares []*messages.Share, values []int) *big.Rat {
	var units int64
	totals, sums := map[int32]int64{}, map[int32]*messages.Sum{}
	for _, share := range shares {
		var local []int32
		for _, agent := range append(slices.Clone(share.Role.Neighbors), share.Role.Id) {
			local = append(local, int32(values[agent]))
		}
		for _, constraint := range (algorithm.Setup{Role: share.Role, Held: share.Constraints}).AllConstraints() {
			if constraint.Lowest {
				units = algorithm.Add(units, constraint.Cost(local))
			}
		}
		for _, term := range share.Terms {
			sums[term.Sum.Id] = term.Sum
			totals[term.Sum.Id] += algorithm.Weight(term, int32(values[share.Role.Id]))
		}
	}
	for id, sum := range sums {
		units = algorithm.Add(units, algorithm.Penalty(sum, totals[id]))
	}
	if units >= plan.Job.Top {
		return nil
	}
	return plan.Scale.Total(units)
}

func TestPartsCostWhatTheirWholeDoes(t *testing.T) {
	allowed := 0
	for seed := range uint64(120) {
		random := rand.New(rand.NewPCG(seed, 0))
		whole := oracle.Owned(random, oracle.Summed(random, 200), 2+random.IntN(3))
		split := must(SplitByOwner(whole))
		if seed%4 == 0 {
			split = must(Split(t.Context(), whole, min(2, len(whole.Variables)), func(string) {}))
		}
		paths := saveParts(t, split)
		rehearsal := must(formats.ReadRehearsal(t.Context(), paths, formats.Options{}))
		if objections := Objections(rehearsal); objections != nil {
			t.Fatalf("seed %d: %v", seed, objections)
		}
		o := must(holdAll(t.Context(), paths))
		plan, shares := o.deal(t)
		values, sizes := make([]int, len(whole.Variables)), make([]int, len(whole.Variables))
		for i, variable := range whole.Variables {
			sizes[i] = len(variable.Domain.Values)
		}
		valueOf := func(name string) int {
			name, _, _ = strings.Cut(name, " ") // a copy takes that of its original
			return values[slices.IndexFunc(whole.Variables, func(v model.Variable) bool { return v.Name == name })]
		}
		for more := true; more; more = model.NextTuple(values, sizes) {
			var joined, united []int
			for _, variable := range rehearsal.Problem.Variables {
				joined = append(joined, valueOf(variable.Name))
			}
			for _, name := range plan.Graph.Names {
				united = append(united, valueOf(name))
			}
			want := whole.Total(values)
			for who, got := range map[string]*big.Rat{
				"a rehearsal": rehearsal.Problem.Total(joined), "the agents": totalOfShares(plan, shares, united),
				"the supervisor": must(o.Total(t.Context(), united, valuation.Sum())),
			} {
				if (got == nil) != (want == nil) || got != nil && got.Cmp(want) != 0 {
					t.Fatalf("seed %d: %v costs %v, but %v for %s", seed, values, want, got, who)
				}
			}
			if want != nil {
				allowed++
			}
			if ties := plan.Ties; len(ties) > 0 && plan.Graph.Sizes[ties[0].Copy] > 1 {
				united[ties[0].Copy] = (united[ties[0].Copy] + 1) % int(plan.Graph.Sizes[ties[0].Copy])
				if totalOfShares(plan, shares, united) != nil || must(o.Total(t.Context(), united, valuation.Sum())) != nil {
					t.Fatalf("seed %d: a copy may differ from its original", seed)
				}
			}
		}
	}
	if allowed < 1000 {
		t.Errorf("only %d assignments were allowed", allowed)
	}
}

func TestSumsAsTablesKeepEveryCost(t *testing.T) {
	tabulated := 0
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 1))
		whole := oracle.Owned(random, oracle.Summed(random, 30), 2+random.IntN(2))
		o := must(holdAll(t.Context(), saveParts(t, must(SplitByOwner(whole)))))
		written := len(o.Union.Owner)
		o.Union = o.Union.WithSumsAsTables(t.Context(), false)
		sizes := make([]int, len(o.Union.Owner))
		for agent, size := range o.Outline().Graph.Sizes {
			sizes[agent] = int(size)
		}
		if written == len(sizes) || model.TupleCount(sizes) > 10_000 {
			continue
		}
		tabulated++
		plan, shares := o.deal(t)
		values := make([]int, len(sizes))
		for more := true; more; more = model.NextTuple(values[:written], sizes[:written]) {
			var allowed []string // over all values of the totals
			for more := true; more; more = model.NextTuple(values[written:], sizes[written:]) {
				if total := totalOfShares(plan, shares, values); total != nil {
					allowed = append(allowed, total.RatString())
				}
			}
			want := must(o.Total(t.Context(), values, valuation.Sum()))
			if want == nil && allowed != nil || want != nil && !slices.Equal(allowed, []string{want.RatString()}) {
				t.Fatalf("seed %d: %v costs %v, but %v for the agents", seed, values[:written], want, allowed)
			}
		}
	}
	if tabulated < 20 {
		t.Errorf("only %d problems got tables", tabulated)
	}
}

const (
	acme = `
objective: min
part: {name: acme, variables: [a]}
domains: {d: {values: [0, 1, 2]}}
variables: {a: {domain: d}}
external_variables: {base: {domain: d, initial_value: 1}}
constraints:
  own: {type: sum, terms: {a: 1}, at_least: 1}
  power: {type: sum, among: [bolt, acme], terms: {a: 1.5, base: 2}, at_most: 6, penalty_over: 10}
`
	bolt = `
objective: min
part: {name: bolt, variables: [b]}
domains: {d: {values: [0, 1, 2]}}
variables: {b: {domain: d}}
constraints:
  own: {type: sum, terms: {b: 1}, at_least: 2}
  power: {type: sum, among: [acme, bolt], terms: {b: 1.25}, at_most: 6.0, penalty_over: 10}
`
)

func TestOwnersCountInTheFinestDecimals(t *testing.T) {
	paths := []string{savePart(t, acme), savePart(t, bolt)}
	o := must(holdAll(t.Context(), paths))
	plan, shares := o.deal(t)
	values := []int{2, 2} // 3 + 2 + 2.5 is 1.5 too much
	joined := must(formats.ReadFiles(t.Context(), paths, formats.Options{}))
	for _, total := range []*big.Rat{must(o.Total(t.Context(), values, valuation.Sum())), totalOfShares(plan, shares, values), joined.Total(values)} {
		if total.RatString() != "15" {
			t.Errorf("the penalty is %v", total)
		}
	}
	_, err := job.NewPlan(o.Outline(), job.Settings{}, algorithm.Algorithm{Name: "dpop"}, valuation.Sum())
	if err == nil || !strings.Contains(err.Error(), `the shared sum "power"`) {
		t.Errorf("an algorithm without sums gets %v", err)
	}
}

func TestSharedSumsThatDisagreeAreRefusedByName(t *testing.T) {
	for _, test := range []struct{ old, new, want string }{
		{"at_most: 6.0", "at_most: 7", `"acme" and "bolt" give the sum "power" a different "at_most"`},
		{"at_most: 6.0", "equals: 6", `a different "at_least"`},
		{", penalty_over: 10", "", `a different "penalty_over"`},
		{"[acme, bolt]", "[acme, bolt, crux]", `a different "among"`},
		{"among: [acme, bolt], ", "", `the sum "power" is among acme, bolt`},
		{"[acme, bolt]", "[acme, crux]", `must list this part, "bolt", too`},
		{"[acme, bolt]", "[bolt, acme, bolt]", "each once"},
		{"among:", "agent: bolt, among:", "cannot be both"},
		{"own: {", "own: {agent: acme, ", `the part "bolt" must not list it`},
		{"{b: {domain: d}}\nconstraints:", "{b: {domain: d}, a: {domain: d}}\nconstraints:\n  x: {type: sum, among: [acme, bolt], terms: {a: 1}, at_most: 1}", "only its own terms"},
	} {
		paths := []string{savePart(t, acme), savePart(t, strings.Replace(bolt, test.old, test.new, 1))}
		_, onNodes := holdAll(t.Context(), paths)
		_, rehearsed := formats.ReadFiles(t.Context(), paths, formats.Options{})
		for _, err := range []error{onNodes, rehearsed} {
			if _, refused := errors.AsType[*model.InputError](err); !refused || !strings.Contains(err.Error(), test.want) {
				t.Errorf("%q: got %v, want %s", test.new, err, test.want)
			}
		}
	}
}
