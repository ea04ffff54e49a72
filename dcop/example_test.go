package dcop_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/adopt/adopt/dcop"
)

func ExampleBuilder() {
	b := dcop.NewBuilder("two radios")
	channels := dcop.NewDomain(1, 6, 11)
	b.Variable("north", channels)
	b.Variable("south", channels)
	b.Owner("harbour", "north", "south")
	b.Table("noise", []string{"north"}, []float64{0, 2, 0.5})
	b.Sparse("licence", []string{"south"}, 0, dcop.Row{Values: []any{11}, Cost: dcop.Forbidden()})
	b.Function("interference", []string{"north", "south"}, func(values []any) float64 {
		if values[0] == values[1] {
			return 10
		}
		return 0
	})
	problem, err := b.Build()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(problem.Variables())
	fmt.Println(problem.Constraints())
	// Output:
	// [{north harbour [1 6 11]} {south harbour [1 6 11]}]
	// [{noise [north]} {licence [south]} {interference [north south]}]
}

func ExampleReadFile() {
	problem, err := dcop.ReadFile(context.Background(), "../examples/sensors.yaml")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(problem.Name(), problem.Maximizes(), len(problem.Variables()))
	// Output: harbour sensors true 6
}

func ExampleWrite() {
	ctx := context.Background()
	problem, err := dcop.Read(ctx, "edge.col", strings.NewReader("p edge 2 1\ne 1 2\n"), dcop.WithColors(2))
	if err != nil {
		log.Fatal(err)
	}
	if err := dcop.Write(ctx, os.Stdout, problem, dcop.WithFormat("wcsp")); err != nil {
		log.Fatal(err)
	}
	// Output:
	// edge 2 2 1 2
	// 2 2
	// 2 0 1 0 2
	// 0 0 1
	// 1 1 1
}

func ExampleInputError() {
	_, err := dcop.Read(context.Background(), "graph.col", strings.NewReader("p edge 2 1\ne 1 7\n"))
	if failure, ok := errors.AsType[*dcop.InputError](err); ok {
		fmt.Println(failure.File, failure.Line)
	}
	// Output: graph.col 2
}
