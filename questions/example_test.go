package questions_test

import (
	"context"
	"fmt"

	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/questions"
)

func ExampleExplainVariable() {
	ctx := context.Background()
	problem, err := dcop.ReadFile(ctx, "../examples/meetings.yaml")
	if err != nil {
		panic(err)
	}
	why, err := questions.ExplainVariable(ctx, problem, config.Default(), "planning", questions.Question{})
	if err != nil {
		panic(err)
	}
	fmt.Println(why.Value, why.Cost)
	for _, other := range why.Alternatives {
		fmt.Println(other.Value, other.Cost)
	}
	// Output:
	// 9 2
	// 10 4
	// 11 3
	// 13 7
	// 14 none
}
