package python

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/adopt/adopt/internal/problem/model"
)

// splitOf gives each variable three values, and g six. Then six variables are wide, and yet few enough to enumerate.
func splitOf(t *testing.T, text string, maximize bool) (*Function, *model.Problem, Pieces, error) {
	t.Helper()
	text = strings.NewReplacer("XS", "[a, b, c, d, e, g]", "WS", "[3, 1, 4, 1, 5, 9]", "INF", "float('inf')").Replace(text)
	function, err := Compile(text)
	if err != nil || len(function.Names) > 7 {
		t.Skip("not a formula on a few variables:", err)
	}
	p, variables := &model.Problem{Maximize: maximize}, []int{}
	for i, name := range function.Names {
		domain := model.Range(3)
		if name == "g" {
			domain = &model.Domain{Values: []model.Value{model.Int(5), model.Int(0), model.Int(1), model.Int(3), model.Int(4), model.Int(2)}}
		}
		p.Variables, variables = append(p.Variables, model.Variable{Name: name, Domain: domain}), append(variables, i)
	}
	pieces, _, err := function.Split(t.Context(), p, variables)
	p.Constraints = pieces.Constraints
	return function, p, pieces, err
}

// checkPieces compares the pieces with the formula on every assignment at which that has no fault.
func checkPieces(t *testing.T, text string, function *Function, p *model.Problem, pieces Pieces) {
	t.Helper()
	var sizes []int
	for _, variable := range p.Variables {
		sizes = append(sizes, len(variable.Domain.Values))
	}
	for tuple, more := make([]int, len(sizes)), true; more; more = model.NextTuple(tuple, sizes) {
		for i, variable := range p.Variables {
			function.Set(i, FromModel(variable.Domain.Values[tuple[i]]))
		}
		want, err := function.Call()
		if got := p.Total(tuple); err == nil && !agree(p, pieces, got, want.Cost) {
			t.Fatalf("at %v, %s gives %v, but its pieces %v", tuple, text, want.Cost, got)
		}
	}
}

func agree(p *model.Problem, pieces Pieces, got *big.Rat, want model.Cost) bool {
	switch {
	case want.IsForbidden():
		return got == nil
	case got == nil && pieces.Margin == nil:
		return false
	case got == nil: // the formula must be worse there by the margin than the pieces can be at their best
		var best model.Adder
		for i := range p.Constraints {
			least, greatest := p.Span(&p.Constraints[i])
			best.Add(map[bool]model.Cost{false: least, true: greatest}[p.Maximize])
		}
		loss := want.Rat()
		if loss.Sub(loss, best.Rat()); p.Maximize {
			loss.Neg(loss)
		}
		return loss.Cmp(pieces.Margin) >= 0
	case pieces.HasFloats:
		nearest, _ := got.Float64()
		return math.Abs(nearest-want.Float()) <= 1e-9*max(1, math.Abs(nearest))
	}
	return got.Cmp(want.Rat()) == 0
}

// shapeOf counts sums, all-different constraints, and the variables of the widest table.
func shapeOf(pieces Pieces) string {
	var sums, different, widest int
	for _, c := range pieces.Constraints {
		switch {
		case c.Sum != nil:
			sums++
		case c.Different:
			different++
		default:
			widest = max(widest, len(c.Scope))
		}
	}
	shape := fmt.Sprintf("%d %d %d", sums, different, widest)
	if pieces.Margin != nil {
		shape += " margin " + pieces.Margin.RatString()
	}
	return shape
}

func TestTheUsualWaysToWriteASumAreSplit(t *testing.T) {
	for shape, formulas := range map[string][]string{
		"0 0 1": {
			"(-6)*a + 8*b - c + (0)*d + e/4 - -g + 7",
			"sum(w * x for w, x in zip(WS, XS))",
			"sum({0: 2, 1: 3}.get(x, 9) ** 2 for x in XS) * 0.1",
			"sum(map(abs, [x - 1 for x in XS])) + sum(10 / x if x else INF for x in XS)",
			"t = 0\nfor i, x in enumerate(XS):\n  if x == 0:\n    continue\n  if x == 1:\n    t += WS[i]\n  else:\n    t = t - 2\nreturn t",
			"0 if all(x > 0 for x in XS) else INF",
			"INF if max(XS) > 1 else 0",
			"INF if 2 in XS else XS.count(1)",
		},
		"0 0 2": {
			"xs = XS\nreturn sum(abs(p - q) for p, q in zip(xs, xs[1:]))",
			"xs = XS\nfor i in range(5):\n  if xs[i] == xs[i + 1]:\n    return INF\nreturn 0",
			"xs = XS\nn = sum(1 for i in range(5) if xs[i] == xs[i + 1])\nreturn INF if n > 0 else 0",
			"0 if a != b and b != c and c != d and d != e and e < g else INF",
			"a * (b + c + d + e + g)",
			"b + c + d + e + g if a else 0",
			"(100*a + 37*b + 11*c + d + e + g - 150) ** 2",
		},
		"1 0 0": {
			"0 if 6*a + 7*b + 2*c + 9*d + 5*e + 2*g <= 20 else INF",
			"INF if 20 < sum(XS) * 2 else 0",
			"0 if 3 <= sum(XS) < 9 else INF",
			"0 if sum(XS) in range(3, 6) else INF",
			"0 if a + b + c == d + e + g else INF",
			"0 if sum([1 for x in XS if x == 2]) >= 2 else INF",
			"0 if len([x for x in XS if x in (0, 2)]) == 3 else INF",
			"0 if XS.count(1) <= 2 else INF",
			"0 if sum(int(x == 1) for x in XS) < 3 else INF",
			"0 if sum(XS) / 6 <= 1 else INF",
			"0 if 0.5*a + 0.25*b + c + d + e + g >= 3.75 else INF",
			"0 if any(x == 2 for x in XS) else INF",
			"0 if a == 1 or b == 2 or not c or d or e > 1 or g == 5 else INF",
			"50 * max(0, sum(XS) - 7)",
			"-min(0, 7 - sum(XS))",
			"3 * abs(sum(XS) - 7)",
			"max(0, sum(3 * x for x in XS) - 6)",
			"max(0, 4 - sum(XS), 2 * (sum(XS) - 7))",
			"t = sum(XS)\nif t > 8:\n  return 10 * (t - 8)\nelif t < 3:\n  return INF\nelse:\n  return 0",
			"t = 0\nfor x in XS:\n  if x == 1: t += 2\nif t <= 6:\n  return 0\nreturn INF",
			"0 if any(x == 2 for x in XS) else 25",
		},
		"2 0 0": {
			"max(0, sum(3 * x for x in XS) - 7)",
			"0 if sum(XS) <= 9 and XS.count(0) < 3 else INF",
			"if sum(XS) > 9: return INF\nelif XS.count(0) > 2: return INF\nreturn 0",
			"t = sum(XS)\nreturn INF if t > 12 else max(0, t - 9)",
		},
		"3 0 0": {
			"load = [0, 0, 0]\nfor x, w in zip([a, b, c, d, e, h], WS):\n  load[x] += w\nreturn 0 if max(load) <= 9 else INF",
			"sum(max(0, XS.count(v) - 2) for v in range(3))",
			"0 if len(set([a, b, c, d, e, h])) == 3 else INF",
			"6 - len({a, b, c, d, e, h})",
		},
		"1 0 1": {"sum(XS) if sum(w * x for w, x in zip(WS, XS)) >= 20 else INF"},
		"0 1 0": {
			"0 if len(set(XS)) == 6 else INF",
			"xs = XS\nreturn INF if len(set(xs)) < len(xs) else 0",
			"INF if len({a, b, c, d, e, g}) != 6 else 0",
		},
		"0 1 0 margin 10000": {"0 if len(set(XS)) == 6 else 10000"},
		"1 0 0 margin 1000":  {"0 if sum(XS) <= 7 else 1000", "1000 * (sum(XS) > 7)", "1000 * int(sum(XS) != 7)", "s = 0\nif sum(XS) > 7:\n  s += 1000\nreturn s"},
		"0 0 1 margin 5":     {"sum(XS) + (0 if all(XS) else 5)"},
		"1 0 0 margin 1003":  {"t = sum(XS)\nreturn 0 if t <= 7 else 1000 + 3 * (t - 7)"},
		"1 0 1 margin 985":   {"sum(XS) if XS.count(1) < 3 else 1000"},
	} {
		for _, text := range formulas {
			t.Run(text, func(t *testing.T) {
				function, p, pieces, err := splitOf(t, text, false)
				if err != nil || shapeOf(pieces) != shape {
					t.Fatalf("got %q and %v, want %q", shapeOf(pieces), err, shape)
				}
				checkPieces(t, text, function, p, pieces)
			})
		}
	}
}

func TestWhatIsNoSumIsNotSplit(t *testing.T) {
	for _, text := range []string{
		"max(XS)",
		"a * b * c * d * e * g",
		"0 if sum(XS) != 7 else INF",
		"0 if sum(XS) <= 3 or XS.count(1) > 3 else INF",
		"-max(0, sum(XS) - 7)",
		"sum(10 // x for x in XS)",
		"sorted(XS)[3]",
		"seen = []\nfor x in XS:\n  if x: seen.append(1)\nreturn len(seen)",
		"t = 0\nfor x in XS:\n  if x: break\n  t += 1\nreturn t",
		"it = zip(XS, WS)\nreturn any(x for x, w in it) + sum(w for x, w in it)",
		"rows = [[a], [b]]\nrow = rows[c % 2]\nrows[0][0] = 7\nreturn row[0] + d + e + g",
		"t = sum(XS)\nfor i in range(99):\n  t = t + t\nreturn t",
	} {
		if _, _, pieces, err := splitOf(t, text, false); err == nil {
			t.Errorf("%s became %s", text, shapeOf(pieces))
		}
	}
}

// grammar writes random formulas, of which many are sums and many nearly so.
type grammar struct{ *rand.Rand }

func (g grammar) expand(symbol string, depth int) string {
	choices := map[string][]string{
		"<x>":     {"a", "b", "c", "d", "e", "g"},
		"<n>":     {"0", "1", "2", "3", "7", "(-2)", "12"},
		"<is>":    {"<=", "<", ">=", ">", "==", "!="},
		"<term>":  {"x", "x * <n>", "x <is> 1", "abs(x - <n>)", "WS[x]", "(<n> if x else <n>)", "x / 2", "not x"},
		"<total>": {"sum(XS)", "t", "t", "sum(<term> for x in XS)", "sum([<term> for x in XS if x <is> 1])", "XS.count(<n>)", "len(set(XS))", "len(set([x + i for i, x in enumerate(XS)]))", "(<total> - <n> * <x>)", "max(XS)", "sum(p == q for p, q in zip(XS, XS[1:]))"},
		"<test>":  {"<total> <is> <n>", "<x> <is> <x>", "<n> <is> <total> <is> <n>", "(<test> and <test>)", "(<test> or <test>)", "(not <test>)", "any(<term> for x in XS)", "all(<term> for x in XS)", "<n> in XS", "<total>"},
		"<cost>":  {"<n>", "<total>", "INF", "1000", "(<cost> if <test> else <cost>)", "(0 if <test> else INF)", "(<cost> + <cost>)", "<n> * <cost>", "max(<n>, <total> - <n>)", "min(<n>, <total>)", "abs(<total> - <n>)", "(<total> - <n>) ** 2", "(<test>) * <cost>", "-<cost>", "<total> // 3"},
		"<step>":  {"s += <cost>", "if <test>: s += <n>", "if <test>: return <cost>", "if <test>: s = s - <x>\nelse: s += <n>", "<step>\n<step>", "if <test>: return <cost>\nelif <test>: s = <cost>", "for x in XS:\n  if x <is> 1: t += <n>", "m = [0] * 6\nfor x in XS:\n  if <test>: m[x] += <n>\nt = m[1]"},
		"<body>":  {"t = sum(XS)\nreturn <cost>", "t = sum(XS)\ns = 0\n<step>\nreturn s + <cost>", "t = XS.count(1)\ns = 0\n<step>\nreturn s"},
	}
	options := choices[symbol]
	if depth > 4 {
		options = options[:2]
	}
	text := options[g.IntN(len(options))]
	for _, inner := range []string{"<step>", "<cost>", "<test>", "<total>", "<term>", "<is>", "<n>", "<x>"} {
		for strings.Contains(text, inner) {
			text = strings.Replace(text, inner, g.expand(inner, depth+1), 1)
		}
	}
	return text
}

func TestPiecesAddUpToRandomFormulas(t *testing.T) {
	const seeds = 150
	split := 0
	for seed := range uint64(seeds) {
		text := grammar{rand.New(rand.NewPCG(seed, 0))}.expand("<body>", 0)
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			if function, p, pieces, err := splitOf(t, text, seed%4 == 0); err == nil {
				split++
				checkPieces(t, text, function, p, pieces)
			}
		})
	}
	if split < seeds/3 {
		t.Errorf("only %d of %d were split", split, seeds)
	}
}

func FuzzSplit(f *testing.F) {
	for seed := range uint64(10) {
		f.Add(grammar{rand.New(rand.NewPCG(seed, 1))}.expand("<body>", 0), seed%2 == 0)
	}
	f.Fuzz(func(t *testing.T, text string, maximize bool) {
		// With floats, a total that rounding puts just past a limit is exactly on it in the pieces.
		if function, p, pieces, err := splitOf(t, text, maximize); err == nil && !pieces.HasFloats {
			checkPieces(t, text, function, p, pieces)
		}
	})
}
