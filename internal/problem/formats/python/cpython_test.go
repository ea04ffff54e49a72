package python_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/adopt/adopt/internal/problem/formats/peertest"
	"github.com/adopt/adopt/internal/problem/model"
)

// grammar lists, for each placeholder, the forms that it may take. At depth 0 it takes one of its first list.
type grammar map[rune][2]string

func (g grammar) expand(random *rand.Rand, form string, depth int) string {
	var text strings.Builder
	for _, r := range form {
		lists, isPlaceholder := g[r]
		if !isPlaceholder {
			text.WriteRune(r)
			continue
		}
		deeper := random.IntN(max(1, depth))
		choices := lists[0]
		if deeper > 0 && lists[1] != "" {
			choices = lists[1]
		}
		forms := strings.Split(choices, ";")
		text.WriteString(g.expand(random, forms[random.IntN(len(forms))], deeper))
	}
	return text.String()
}

func (g grammar) sample(form string, count, depth int) (formulas []string) {
	for random := rand.New(rand.NewPCG(1, 2)); len(formulas) < count; {
		formulas = append(formulas, g.expand(random, form, depth))
	}
	return formulas
}

// Newer Pythons add floats in sum() with compensation, so the oracle has the plain one of those that pyDCOP runs on.
const oracle = `
import functools, json, operator, sys, textwrap

def sum(items, start=0):
    return functools.reduce(operator.add, items, start)

def answer(text):
    try:
        exec("def f(x, y, s):\n" + textwrap.indent(text if "return" in text else "return " + text, "        "), globals())
        return repr(f(3, -2.5, "red") + 0)
    except Exception:
        return "error"

json.dump([answer(text) for text in json.load(sys.stdin)], sys.stdout)
`

// agree wants Python's value, or an error where Python has one or gives what is no cost.
func agree(t *testing.T, script string, formulas []string) {
	t.Helper()
	values := 0
	for i, answer := range peertest.Python[string, string](t, "json", script, formulas) {
		want, unreadable := model.ParseCost(answer)
		if strings.TrimPrefix(answer, "-") == "inf" {
			want, unreadable = model.Forbidden(), nil
		}
		got, err := evaluate(formulas[i])
		if got != want || (err != nil) != (unreadable != nil) {
			t.Errorf("%s = %v, %v; Python gives %s", formulas[i], got, err, answer)
		}
		if err == nil {
			values++
		}
	}
	if 3*values < len(formulas) {
		t.Errorf("only %d of %d formulas have a value, so too little is compared", values, len(formulas))
	}
}

func TestKnownValuesAgainstCPython(t *testing.T) {
	var formulas []string
	for _, c := range known() {
		formulas = append(formulas, c[0])
	}
	agree(t, oracle, formulas)
}

const (
	operators  = "+;-;*;/;//;%;+;-;*;^;&;|;>>;<;<=;==;!=;>;>=;and;or"
	arithmetic = "@ # @;@ # @;@ # @ # @;(@ # @);-@;(~@);(not @);(@ if @ else @);abs(@);round(@);round(@, 1);round(@, -2);int(@);float(@);" +
		"min(@, @);max([@, @]);(@ in [@, @]);divmod(@, @)[0];divmod(@, @)[1];len(str(@));len([1, 2, 3][int(@) % 9 - 4:int(@) % 9 - 4:-1]);len({@, @})"
)

func TestArithmeticAgainstCPython(t *testing.T) {
	g := grammar{'@': {"x;y;0;1;2;7;-3;0.5;0.1;2.675;1e3;True;False;1e16;-7e15;0.3;1e-9;float('inf')", arithmetic + ";(x # 2) ** 2"}, '#': {operators}}
	agree(t, oracle, g.sample("@ # @", 6000, 5))
}

func TestLargeIntegersAgainstCPython(t *testing.T) {
	const numbers = "x;-1;0;7;9007199254740993;9223372036854775807;(-9223372036854775808);0x10000000000000000;10**20;(-3)**41;(x<<70);2.0**64;1e20"
	g := grammar{'@': {numbers, arithmetic}, '#': {operators}}
	agree(t, oracle, g.sample("(@ # @) % 1000003", 4000, 4))
}

func TestFloorDivisionAgainstCPython(t *testing.T) {
	var formulas []string
	for random := rand.New(rand.NewPCG(3, 4)); len(formulas) < 3000; {
		dividend := math.Ldexp(random.NormFloat64(), 40+random.IntN(20)) // quotients near 2^52 are the ones that round
		divisor := float64(random.IntN(60)-30) / float64(1+random.IntN(3))
		formulas = append(formulas, fmt.Sprintf("divmod(%e, %v)[%d]", dividend, divisor, random.IntN(2)), fmt.Sprintf("%e // %v", dividend, divisor))
	}
	agree(t, oracle, formulas)
}

// Items such as 6 // 0 fail only if they are reached, and the loops change what they run over.
func TestLazinessAgainstCPython(t *testing.T) {
	g := grammar{
		'@': {"q;[x, 0, 1];(0, 2);range(3);d;d.values();d.keys();g;[]", "(6 // i for i in @);(i - 1 for i in @ if i != 2);[i + t for i in @];" +
			"(i * j for i in @ for j in (1, 0));(a + b for a, b in zip(@, @));(a * b for a, b in enumerate(@));(b for a, b in d.items());sorted(@)"},
		'#': {"any(@);all(@);(2 in @);(0 not in @);sum(@);len(list(@));max(@)"},
		'$': {"pass;t += 1;d[1] = t;d[9] = 0;q[0] += 1;break;q += [t] * (len(q) < 5);t += any(g)"},
	}
	const body = "q = [1, 2]\nd = {1: 4, 2: 0}\nt = 0\ng = (k for k in [0, 3, 0, 2, 5])\nh = @\n" +
		"for v in @:\n  t += v\n  $\nreturn t + 10 * # + 100 * any(h) + 1000 * #"
	agree(t, oracle, g.sample(body, 2500, 4))
}

func TestFunctionsAsArgumentsAgainstCPython(t *testing.T) {
	g := grammar{
		'@': {"[x, 0, -3, 1];(2, -2);range(3);d;[]", "map($, @);map(max, @, @);map(lambda a, b: a - b, @, @);filter($, @);filter(None, @);" +
			"sorted(@, key=$);sorted(@, reverse=True, key=$);sorted(@, reverse=x);(a * b for a, b in zip(@, @, strict=x > 2));[#, #]"},
		'$': {"abs;bool;float;lambda v: -v;lambda x: x % 2;lambda v: 6 // v;lambda v: d.get(v, x)", "lambda v: v * #"},
		'#': {"max(@, default=7);min(@, key=$);max(@, key=$, default=y);min(x, y, key=$);sum(@, start=y);any(@);list(@)[0];min(d, key=d.get)"},
	}
	agree(t, oracle, g.sample("d = {1: 4, 2: 0}\nreturn # + 100 * #", 2000, 5))
}

func TestExactMathAgainstCPython(t *testing.T) {
	g := grammar{
		'@': {"x;y;0;1;7;-3;0.1;2.5;1e16;True;m.inf;m.pi;m.e;m.tau", "m.sqrt(@);m.fabs(@);m.floor(@);m.ceil(@);m.trunc(@);m.degrees(@);m.radians(@);" +
			"m.isinf(@);m.isnan(@);m.isfinite(@);m.isclose(@, @);m.isclose(@, @, rel_tol=@);m.isclose(@, @, abs_tol=@);m.copysign(@, @);m.fmod(@, @);" +
			"m.fsum([@, @, @]);m.prod([@, @], start=@);m.pow(@, 2);m.hypot(#, #);m.dist((#, #), [#, #]);" +
			"m.isqrt(#);m.gcd(#, #);m.lcm(#, #, #);m.factorial(#);m.comb(#, #);m.perm(#, #)"},
		'#': {"x;0;1;4;6;9;12;-2;True;2.5"},
	}
	agree(t, oracle, g.sample("import math as m\nreturn float(@)", 3000, 6))
}

// A C library is within a few floats of the truth, and all but always on the nearest. Go's math is not.
func TestTranscendentalsAgainstCPython(t *testing.T) {
	const count = 300
	for _, form := range []string{"exp(%v)", "log(abs(%v))", "log2(abs(%v))", "sin(%v)", "cos(%v)", "tan(%v)", "atan(%v)", "atan2(%v, y)", "asin(%v %% 2 - 1)", "acos(%v %% 2 - 1)"} {
		var formulas []string
		for random := rand.New(rand.NewPCG(7, 8)); len(formulas) < count; {
			formulas = append(formulas, "import math\nreturn math."+fmt.Sprintf(form, math.Ldexp(random.NormFloat64(), random.IntN(12)-6)))
		}
		differing := 0
		for i, answer := range peertest.Python[string, string](t, "json", oracle, formulas) {
			cost, err := evaluate(formulas[i])
			got, _ := strconv.ParseFloat(cost.String(), 64)
			want, unreadable := strconv.ParseFloat(answer, 64)
			if err != nil || unreadable != nil || math.Abs(got-want) > 1e-15*math.Abs(want) {
				t.Errorf("%s = %v, %v; Python gives %s", formulas[i], cost, err, answer)
			}
			if got != want {
				differing++
			}
		}
		if runtime.GOOS == "linux" && differing > count/50 {
			t.Errorf("%s differs from Python in %d of %d cases", form, differing, count)
		}
	}
}

// The C library under CPython misses the nearest float about once in a thousand, so the oracle is Python's decimal.
const exactPower = `
import decimal, json, sys
decimal.getcontext().prec = 90

def answer(text):
    base, exponent = (decimal.Decimal(float(part.strip("()"))) for part in text.split(" ** "))
    result = float(base ** exponent)
    return "error" if abs(result) == float("inf") else repr(result)

json.dump([answer(text) for text in json.load(sys.stdin)], sys.stdout)
`

func TestPowersAreCorrectlyRounded(t *testing.T) {
	var formulas []string
	add := func(base, exponent float64) {
		formulas = append(formulas, fmt.Sprintf("(%.17e) ** %.17e", base, exponent))
	}
	for random := rand.New(rand.NewPCG(5, 6)); len(formulas) < 3000; {
		root := float64(2 + random.IntN(5))
		add(math.Pow(float64(1+random.IntN(40)), root), 1/root)
		add(float64(1+random.IntN(1000))/10, float64(random.IntN(81)-40)/10)
		add(float64(2*random.IntN(40)-39), float64(random.IntN(60)-20)) // some are ties
		add(1+random.NormFloat64()/1e9, random.NormFloat64()*1e11)
		add(math.Ldexp(1+random.Float64(), random.IntN(2090)-1070), 1+random.NormFloat64()/50) // to both ends of the range
	}
	agree(t, exactPower, formulas)
}
