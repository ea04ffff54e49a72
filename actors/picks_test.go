package actors_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/adopt/adopt/actors"
	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/dev/oracle"
	"github.com/adopt/adopt/internal/problem/formats"
	"github.com/adopt/adopt/internal/problem/model"
)

// randomPicks has three picks, a hard and a soft row on two of them, and a row on all and an integer.
func randomPicks(random *rand.Rand) string {
	total := func(columns string) (text string) {
		for column := range strings.FieldsSeq(columns) {
			text += fmt.Sprintf(" %+d %s", random.IntN(9)-3, column)
		}
		return text
	}
	const all = "a0 b1 n a1 b0 a2 c0 c1"
	return fmt.Sprintf("%s\n%s + 0 s\nst\na: a0 + a1 + a2 = 1\nb: 2 b0 + 2 b1 = 2\nc: c0 + c1 <= 1\nd: - c0 - c1 <= -1\nab: %s <= 2\nbc: %s >= 1\nall: %s - s <= 4\n"+
		"bounds\nn <= 2\ns <= 3\ngen\nn\nbin\na0 a1 a2 b0 b1 c0 c1\nend", []string{"min", "max"}[random.IntN(2)],
		total(all), total("a0 a1 a2 b0"), total("b1 c0 c1"), total(all))
}

func TestFoldedPicksKeepTheOptimumAndTheColumns(t *testing.T) {
	for seed := range uint64(60) {
		text := randomPicks(rand.New(rand.NewPCG(seed, 0)))
		p, err := formats.Read(t.Context(), "p.lp", strings.NewReader(text), formats.Options{})
		if err != nil || p.Fold() == nil {
			t.Fatalf("nothing is folded, or %v:\n%s", err, text)
		}
		settings := config.Default()
		settings.Runtime = config.Cycles
		var options []actors.Option
		for range 2 { // the second starts from the first
			result, err := actors.Solve(t.Context(), (*dcop.Problem)(model.NewHandle(p)), settings, options...)
			if err == nil {
				err = oracle.Check(p, settings, oracle.Optimum(p, "sum"), result)
			}
			if err != nil {
				t.Fatalf("%v:\n%s", err, text)
			}
			if result.Assignment != nil {
				options = append(options, actors.WithStart(result.Assignment))
			}
		}
	}
}
