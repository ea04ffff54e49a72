package parts

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/adopt/adopt/internal/cost/valuation"
	"github.com/adopt/adopt/internal/dev/oracle"
	"github.com/adopt/adopt/internal/plan/job"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/messages"
)

// sourceOf splits a problem, and has its holders answer in this process.
func sourceOf(t *testing.T, whole *model.Problem, count int) (Source, map[string]*Holder) {
	t.Helper()
	split, err := Split(t.Context(), whole, count, func(string) {})
	if err != nil {
		t.Fatal(err)
	}
	holders := map[string]*Holder{}
	var outlines []*messages.PartOutline
	for _, part := range split {
		if holders[part.Name], err = Hold(part, Keys{}); err != nil {
			t.Fatal(err)
		}
		outlines = append(outlines, holders[part.Name].Outline)
	}
	union, err := Unite(outlines)
	if err != nil {
		t.Fatal(err)
	}
	ask := func(ctx context.Context, questions []*messages.Evaluate) ([]*messages.Evaluation, error) {
		answers := make([]*messages.Evaluation, len(questions))
		for i, question := range questions {
			if question == nil {
				continue
			}
			if answers[i], err = holders[union.Parts[i].Name].Evaluate(ctx, question); err != nil {
				return nil, err
			}
		}
		return answers, nil
	}
	return Source{Union: union, Ask: ask}, holders
}

// shapeOf spells an outline without regard to the order of its variables.
func shapeOf(outline *job.Outline) (lines []string) {
	for _, scope := range outline.Graph.Scopes {
		var names []string
		for _, variable := range scope {
			names = append(names, fmt.Sprint(outline.Graph.Names[variable], outline.Domains[variable].Values))
		}
		if names != nil {
			lines = append(lines, fmt.Sprint(slices.Sorted(slices.Values(names))))
		}
	}
	slices.Sort(lines)
	return append(lines, fmt.Sprint(outline.Survey.SumOfLeast, outline.Survey.SumOfGreatest))
}

func TestOwnersNarrowAsTheWholeProblemDoes(t *testing.T) {
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 20))
		whole := oracle.Random(random, 7)
		if len(whole.Variables) == 0 {
			continue
		}
		source, _ := sourceOf(t, whole, 1+random.IntN(min(3, len(whole.Variables))))
		count := len(whole.Variables)
		kept, byAgent := make(job.Kept, count), make(job.Kept, count)
		values, valuesByAgent := make([]int, count), make([]int, count)
		for i, variable := range whole.Variables {
			size := len(variable.Domain.Values)
			for _, value := range random.Perm(size)[:random.IntN(size+1)] {
				kept[i] = append(kept[i], int32(value))
				size = len(kept[i])
			}
			slices.Sort(kept[i])
			agent := slices.Index(source.Outline().Graph.Names, variable.Name)
			values[i] = random.IntN(size)
			byAgent[agent], valuesByAgent[agent] = kept[i], values[i]
		}
		narrowed, err := job.Narrow(t.Context(), source, byAgent)
		if err != nil {
			t.Fatal(err)
		}
		left := job.Local{Problem: whole.Restricted(kept)}
		if got, want := shapeOf(narrowed.Outline()), shapeOf(left.Outline()); !slices.Equal(got, want) {
			t.Fatalf("seed %d: the parts leave %v, not %v", seed, got, want)
		}
		if survey := narrowed.Outline().Survey; survey.Least != nil || survey.Greatest != nil {
			t.Fatalf("seed %d: the supervisor learns the costs %v and %v", seed, survey.Least, survey.Greatest)
		}
		total, err := narrowed.Total(t.Context(), valuesByAgent, valuation.Sum())
		if want := left.Problem.Total(values); err != nil || fmt.Sprint(total) != fmt.Sprint(want) {
			t.Fatalf("seed %d: the total is %v, not %v: %v", seed, total, want, err)
		}
	}
}

func TestKeptValuesThatDoNotFitAreRefused(t *testing.T) {
	_, holders := sourceOf(t, &model.Problem{Variables: []model.Variable{{Name: "x", Domain: model.Range(3)}}}, 1)
	for _, kept := range [][]*messages.Kept{
		{{Values: []int32{3}}}, {{Values: []int32{-1}}}, {{Values: []int32{1, 1}}}, {{Values: []int32{2, 0}}}, {{}, {}},
	} {
		if _, err := holders["part-1"].Evaluate(t.Context(), &messages.Evaluate{Kept: kept}); err == nil {
			t.Errorf("%v is taken", kept)
		}
	}
}
