package dcop_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/adopt/adopt/dcop"
)

// By hand: the crates weigh 7.5, 4, 4 and 3, and earn 9, 5, 5 and 2. Monday's driver adds 1 and Tuesday's 2.5, and
// the ferry has Monday. So 9.5 is left: the second and third earn 10, and the fourth another 2, less 1.5 of penalty.
func TestSumsInCode(t *testing.T) {
	b := dcop.NewBuilder("van")
	b.Variable("day", dcop.NewDomain("mon", "tue"))
	b.Variable("ferry", dcop.NewDomain("mon"))
	b.AllDifferent("days", []string{"day", "ferry"})
	terms := []dcop.Term{dcop.When("day", "mon", 1), dcop.When("day", "tue", 2), dcop.When("day", "tue", 0.5)}
	for i, crate := range []struct{ weight, worth float64 }{{7.5, 9}, {4, 5}, {4, 5}, {3, 2}} {
		name := fmt.Sprint("crate", i)
		b.Variable(name, dcop.NewDomain(false, true))
		b.Table("worth of "+name, []string{name}, []float64{0, crate.worth})
		terms = append(terms, dcop.Times(crate.weight, name))
	}
	b.Sum("weight", terms, dcop.AtMost(12), dcop.PenaltyOver(1))
	b.Sum("room", terms, dcop.AtMost(13.5))
	b.Sum("nobody helps", nil, dcop.Equals(2), dcop.PenaltyUnder(3))
	b.Maximize()
	if result := solve(t, must(b.Build())); result.Status != dcop.Optimal || result.Cost.String() != "4.5" {
		t.Errorf("got %s at %s with %v, want 10.5 less the 6 for no help", result.Status, result.Cost, result.Assignment)
	}
}

func TestMistakesInSums(t *testing.T) {
	one := dcop.AtMost(1)
	for want, mistake := range map[string]func(*dcop.Builder){
		`"y": unknown variable`:   func(b *dcop.Builder) { b.Sum("s", []dcop.Term{dcop.Times(1, "y")}, one) },
		`"a" is not a number`:     func(b *dcop.Builder) { b.Sum("s", []dcop.Term{dcop.Times(1, "x")}, one) },
		"domain":                  func(b *dcop.Builder) { b.Sum("s", []dcop.Term{dcop.When("x", "b", 1)}, one) },
		"must be a finite number": func(b *dcop.Builder) { b.Sum("s", []dcop.Term{dcop.When("x", "a", math.Inf(1))}, one) },
		"needs a limit":           func(b *dcop.Builder) { b.Sum("s", nil) },
		"penalty is not a number": func(b *dcop.Builder) { b.Sum("s", nil, dcop.AtLeast(math.NaN())) },
		"no variables":            func(b *dcop.Builder) { b.AllDifferent("s", nil) },
	} {
		b := dcop.NewBuilder("")
		b.Variable("x", dcop.NewDomain("a"))
		mistake(b)
		if _, err := b.Build(); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), `constraint "s"`) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
