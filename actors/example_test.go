package actors_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/adopt/adopt/actors"
	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/dcop"
)

func ExampleSolve() {
	ctx := context.Background()
	problem, err := dcop.ReadFile(ctx, "../examples/meetings.yaml")
	if err != nil {
		log.Fatal(err)
	}
	settings := config.Default()
	settings.Timeout = time.Minute
	result, err := actors.Solve(ctx, problem, settings)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, result.Cost)
	fmt.Println("planning at", result.Assignment.Map()["planning"])
	// Output:
	// optimal 2
	// planning at 9
}

func ExampleSolve_ordering() {
	b := dcop.NewBuilder("star")
	for _, name := range []string{"hub", "left", "right"} {
		b.Variable(name, dcop.NewDomain(false, true))
	}
	b.Table("left link", []string{"hub", "left"}, []float64{1, 0, 0, 1})
	b.Table("right link", []string{"hub", "right"}, []float64{1, 0, 0, 1})
	problem, err := b.Build()
	if err != nil {
		log.Fatal(err)
	}
	settings := config.Default()
	settings.Order = "lexicographic"
	result, err := actors.Solve(context.Background(), problem, settings)
	if err != nil {
		log.Fatal(err)
	}
	for _, agent := range result.Agents {
		if agent.Parent >= 0 {
			fmt.Println(agent.Variable, "is below", result.Agents[agent.Parent].Variable)
		}
	}
	// Output:
	// left is below hub
	// right is below hub
}

func ExampleWithProgress() {
	ctx := context.Background()
	problem, err := dcop.ReadFile(ctx, "../examples/sensors.yaml")
	if err != nil {
		log.Fatal(err)
	}
	var last dcop.Progress
	if _, err := actors.Solve(ctx, problem, config.Default(), actors.WithProgress(func(progress dcop.Progress) {
		last = progress
	})); err != nil {
		log.Fatal(err)
	}
	fmt.Println("the optimum is between", last.LowerBound, "and", last.UpperBound)
	// Output: the optimum is between 17.5 and 17.5
}

func ExampleWithOperator() {
	b := dcop.NewBuilder("mildest alarm")
	b.Variable("valve", dcop.NewDomain("open", "shut"))
	b.Table("pressure", []string{"valve"}, []float64{4, 1})
	b.Table("flow", []string{"valve"}, []float64{4, 6})
	problem, err := b.Build()
	if err != nil {
		log.Fatal(err)
	}
	worst := func(a, b int64) int64 { return max(a, b) }
	result, err := actors.Solve(context.Background(), problem, config.Default(), actors.WithOperator(worst))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Assignment, result.Cost)
	// Output: [{valve open}] 4
}
