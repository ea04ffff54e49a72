package python_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/adopt/adopt/internal/problem/formats/python"
	"github.com/adopt/adopt/internal/problem/model"
)

// evaluate runs a formula with x = 3, y = -2.5 and s = "red".
func evaluate(text string) (model.Cost, error) {
	function, err := python.Compile(text)
	if err != nil {
		return model.Cost{}, err
	}
	values := map[string]model.Value{"x": model.Int(3), "y": model.Float(-2.5), "s": model.String("red")}
	for i, name := range function.Names {
		value, known := values[name]
		if !known {
			return model.Cost{}, errors.New("unknown name " + name)
		}
		function.Set(i, python.FromModel(value))
	}
	result, err := function.Call()
	return result.Cost, err
}

// known pairs formulas with their values. TestAgainstCPython runs them through the real thing too.
func known() [][2]string {
	return [][2]string{
		{"-2 ** 2", "-4"}, {"2 ** -1", "0.5"}, {"2 ** 3 ** 2", "512"}, {"1.1 ** 7", "1.9487171000000012"},
		{"-7 // 2", "-4"}, {"-7 % 3", "2"}, {"7 % y", "-0.5"}, {"1 // 0.1", "9"}, {"7 / 2", "3.5"},
		{"x ^ 2 + 1", "0"}, {"-x ^ 2", "-1"}, {"~x | 1 << 1 & 3", "-2"}, {"--0.2", "0.2"},
		{"round(2.5) + round(3.5) + round(y)", "4"}, {"round(2.675, 2)", "2.67"}, {"round(250, -2)", "200"},
		{"0.1 + 0.2 == 0.3", "0"}, {"9007199254740993 > 9007199254740992.0", "1"},
		{"1 < x < 3", "0"}, {"x > 2 == 2", "1"}, {"0 or x and 7", "7"}, {"not x == 4", "1"}, {"True + True", "2"},
		{"1 if s == 'blue' else 2 if s in ('red', \"green\") else 3", "2"}, {"s not in 'bored'", "0"}, {"1if x else 2", "1"},
		{"min([x, y]) + max(x, 4, 1)", "1.5"}, {"sum(i * x for i in range(4) if i != 1)", "15"},
		{"sum([x for x in [x, x + 1]]) + x", "10"}, {"len({1, 1.0, True, s})", "2"}, {"len({1, 2} - {2} | {5})", "2"},
		{"{('red', 3): 5}[s, x] + {}.get(s, 1)", "6"}, {"[[1, 2], [3, 4]][-1][0]", "3"}, {"len(s[::-1][1:] * 2)", "4"},
		{"int('1' + str(x)) + int(y) + len(str(y))", "15"}, {"sorted({3, 1, 2}) == [1, 2, 3] < [1, 3]", "1"},
		{"all(a < b for a, b in zip([1, 2], [2, 3])) + any([])", "1"}, {"float('inf')", "inf"}, {"x is not None", "1"},
		{"int('a_4'.split('_')[1]) + s.startswith('r') + [1, 1].count(1) + (5, x).index(3)", "8"},
		{"a = b = 1; a += x\nif a > 9: return 0\nelif a > 3:\n\tb = 5  # note\nelse:\n\tpass\nreturn a * b", "20"},
		{"t = 0\nfor i, v in enumerate([5, 6, 7, 8]):\n  if i == 0:\n    continue\n  if v == 8:\n    break\n  t += v\nelse:\n  t = -1\nreturn t", "13"},
		{"a = [1]\nb = a\nb += [2]\na.append(3)\na[0] -= 5\nwhile len(b) < 5: b.append(1)\nreturn (sum(a) +\n  0)", "3"},
		{"d = {k: k * k for k in range(x)}\nd[7] = 1\nreturn sum(k + v for k, v in d.items())", "16"},
		{"int(64 ** (1/3)) + int(27 ** (1/3)) * 10", "33"}, {"2 ** -0.5 == 0.5 ** 0.5", "1"}, {"y ** 3", "-15.625"}, {"4 ** 1.5", "8"},
		{"2.0 ** -1074 > 0 == 2.0 ** -1080", "1"}, {"float('nan') ** 0", "1"},
		{"1e16 // 3", "3333333333333333"}, {"divmod(-1e16, 3)[0]", "-3333333333333335"},
		{"10 ** 20 if x else 0", "100000000000000000000"}, {"2 ** 70 % 1000 + (2 ** 64 + 1 > 2.0 ** 64)", "425"}, {"len({2 ** 70, 2.0 ** 70})", "1"},
		{"any(6 / k > 1 for k in [x, 0]) + all(6 // k > 9 for k in [x, 0])", "1"}, {"2 in (6 // k for k in [x, 0])", "1"},
		{"len(list(zip([1], (6 / k for k in [x, 0]))))", "1"}, {"g = (i * k for i in [1, 2])\nk = 5\nreturn sum(g)", "15"},
		{"z = zip([1], [2])\nreturn len(list(z) + list(z))", "1"}, {"g = (i for i in range(5))\nreturn any(g) + sum(g)", "10"},
		{"q = [x]\nfor i, job in enumerate(q, 1):\n  if i < 3: q.append(job + i)\nreturn sum(q)", "13"},
		{"import math\nreturn math.sqrt(x * 3) + math.floor(y) + math.inf ** 0", "1"}, {"import math as m; return m.inf", "inf"},
		{"from math import (ceil as up, pi, pow,)\nreturn up(pi) + len(str(pow(2, x)))", "7"},
		{"import math\nreturn int(math.log(1000, 10)) + int(math.log10(1000)) * 10 + math.log2(8) * 100", "332"},
		{"import math\nreturn math.cos(math.radians(60))", "0.5000000000000001"}, {"import math\nreturn math.sin(math.pi) > 1.224646799147353e-16", "1"},
		{"import math\nreturn sum(map(math.ceil, [y, 0.5]))", "-1"}, {"sum(map(pow, [2, 3], (x, 2, 1)))", "17"},
		{"any(map(lambda k: 6 / k > 1, [x, 0]))", "1"}, {"sum(map(lambda x: x * y, [x, 1])) + x", "-7"},
		{"max([], default=x) + min(x, y, key=abs)", "0.5"}, {"d = {'a': 2, 'b': 1}\nreturn min(d, key=d.get) == 'b'", "1"},
		{"sorted([1, -2, 2], key=abs, reverse=True)[0]", "-2"}, {"round(number=y / 3, ndigits=1) + sum([1], start=x)", "3.2"},
		{"sum(i for i, _ in enumerate(s, start=x))", "12"}, {"len(list(filter(None, [0, x, ''])))", "1"},
		{"d = {1: 2}\nv = d.values()\nd[1] = 5\nd[2] = 1\nreturn sum(v) + max(v) + len(v)", "13"},
	}
}

func TestKnownValues(t *testing.T) {
	for _, c := range known() {
		if got, err := evaluate(c[0]); err != nil || got.String() != c[1] {
			t.Errorf("%s = %v, %v; want %s", c[0], got, err, c[1])
		}
	}
}

func refused() [][2]string {
	return [][2]string{
		{"__import__('os')", "__import__()"}, {"open('f')", "open()"}, {"math.sqrt(x)", "math.sqrt"}, {"x.__class__", "__class__"},
		{"import os\nreturn 1", "import"}, {"(lambda: 1)()", "lambda"}, {"f'{x}'", "prefix"}, {"min([1], by=abs)", "keyword"},
		{"from os import path\nreturn 1", "only math"}, {"import math\nreturn math.gamma(x)", "math.gamma"}, {"import math\nreturn math.sqrt(y)", "no finite value"},
		{"from math import e\ne = 1\nreturn e", "imported"}, {"e = 1\nfrom math import e\nreturn e", "imported"}, {"sum(map(open, [s]))", "open"},
		{"round(y, number=1)", "twice"}, {"max(key=abs, [1])", "follows"}, {"max({1, -1}, key=abs)", "order of a set"},
		{"import math\nreturn math.factorial(10 ** 9)", "overflows"}, {"import math\nreturn math.comb(10 ** 9, 10 ** 8)", "overflows"},
		{"a = [map(lambda i: i + k, [1]) for k in [1, 2]]\nreturn sum(a[0])", "keeping a map"},
		{"a = list(map(lambda k: k and (k for i in [1]), [1, 0]))\nreturn sum(a[0])", "before it is assigned"},
		{"x == 1 ? 2 : 3", "'?'"}, {"x +", "expected a value"}, {"a = 1", "needs a return"}, {"010", "cannot start with 0"},
		{"10 ** 30 + 1", "overflows"}, {"9 ** 9 ** 9", "overflows"}, {"1 << 10 ** 30", "overflows"}, {"2.0 ** 1024", "overflows"}, {"1 / 0", "division by zero"}, {"y ** 0.5", "not a real number"}, {"s < 1", "cannot order"},
		{"s", "not a number"}, {"if x > 9:\n  return 1", "no value"}, {"x = x + 1\nreturn x", "before it is assigned"},
		{"list({1, 2})[0]", "order of a set"}, {"g = (sum(g) for i in [1])\nreturn sum(g)", "use itself"},
		{"a = [(i + k for i in [1]) for k in [1, 2]]\nreturn sum(a[0])", "keeping a generator"},
		{"d = {1: 2}\nfor k in d: d[k + 1] = 0\nreturn 0", "changed its size"}, {"any([6 / k > 1 for k in [1, 0]])", "division by zero"},
		{"float('nan')", "not a number"}, {"sum(range(10 ** 12))", "too many steps"}, {"len([0] * 10 ** 12)", "too many steps"},
		{"a = 'x'\nwhile 1: a += a\nreturn 0", "too many steps"}, {"a = []\na.append(a)\nreturn a == a", "too many steps"},
		{strings.Repeat("(", 300), "nested too deeply"}, {strings.Repeat("-", 300_000), "too many words"},
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range refused() {
		if got, err := evaluate(c[0]); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%.60s = %v, %v; want an error with %q", c[0], got, err, c[1])
		}
	}
}

func FuzzFormula(f *testing.F) {
	for _, c := range slices.Concat(known(), refused()) {
		f.Add(c[0][:min(len(c[0]), 400)])
	}
	f.Fuzz(func(t *testing.T, text string) {
		if first, second := fmt.Sprint(evaluate(text)), fmt.Sprint(evaluate(text)); first != second {
			t.Errorf("gave %s, then %s", first, second)
		}
	})
}
