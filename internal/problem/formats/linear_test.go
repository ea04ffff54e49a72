package formats_test

import "testing"

func lpFixtures() []fixture {
	// x is 0 to 3, and s is continuous.
	slack := func(objective, rows, bounds string) string {
		return "min\n" + objective + "\nst\n" + rows + "\nbounds\nx <= 3\n" + bounds + "\ngen\nx\nend"
	}
	return []fixture{
		{name: "plain", text: "\\ a: note\nMinimize\n spend: 5 a + 3 b\nSubject To\n need: a + b >= 1\nBinary\n a b\nEnd\n", totals: "x 3 5 8"},
		{name: "tight spelling", text: "MAXIMUM 2a-.5b+1e1-a\ns.t. -a\n-b>-1\nBIN a\nb\nEND", totals: "10 9.5 11 x"},
		{name: "a range and a constant", text: slack("x", "r: 2 <= x + 1 =< 3", ""), totals: "x 1 2 x"},
		{name: "a limit on the left", text: slack("x", "2 >= x", ""), totals: "0 1 2 x"},
		{name: "no objective", text: slack("obj:", "x = 2", ""), totals: "x x 0 x"},
		{name: "fractional bounds", text: slack("x", "", "-1.5 <= x <= 1.5"), totals: "-1 0 1"},
		{name: "decimals add exactly", text: slack("x", "0.1 x + 0.2 x = 0.6", ""), totals: "x x 2 x"},
		{name: "Gurobi's names", text: "min\nx[-1,a] + 2 e1\nst\nbin\nx[-1,a] e1\nend", totals: "0 2 1 3"},
		{name: "HiGHS's empty sections", text: "min\n obj: +1 x\nst\nbounds\nbin\n x\ngen\nsemi\nend\n", totals: "0 1"},
		{name: "a column called end", text: "min\n 2 end\nst\n end >= 1\nbin\n end\nend", totals: "x 2"},
		{name: "a fixed binary", text: "min\n2 x\nst\nbounds\nx = 1\nbin\nx\nend", totals: "2"},
		{name: "GLPK's constant", text: slack("x\n\\* constant term = 5 *\\", "", ""), totals: "5 6 7 8", warning: "GLPK's comment"},

		{name: "a soft limit", text: slack("5 s", "x - s <= 1", ""), totals: "0 0 5 10"},
		{name: "a soft equality", text: slack("5 s + 2 t", "x - s + t = 1", ""), totals: "2 0 5 10"},
		{name: "a bounded slack", text: slack("5 s", "x - 2 s <= 0", "s <= 1"), totals: "0 2.5 5 x"},
		{name: "two prices", text: slack("5 s + t", "x - s - t <= 0", "t <= 1"), totals: "0 1 6 11"},
		{name: "a slack that gains", text: slack("- 2 s", "x + s <= 2", ""), totals: "-4 -2 0 x"},
		{name: "a free column that defines the objective", text: slack("z", "z - 3 x = 1", "z free"), totals: "1 4 7 10"},
		{name: "GLPK's range", text: slack("x", "x - ~r_1 = 1", "0 <= ~r_1 <= 1"), totals: "x 1 2 x"},
		{name: "Pyomo's constant", text: slack("+7 ONE", "x + ONE >= 2\nONE = 1", "1 <= ONE <= 1"), totals: "x 7 7 7"},
		{name: "a slack when maximising", text: "max\nx - 3 s\nst\nx - s <= 0\nbin\nx\nend", totals: "0 -2"},

		{name: "continuous", text: slack("s", "x + s >= 1\nx - s <= 1", ""), fault: `:2: the column "s" is continuous`},
		{name: "all continuous", text: "min\ns\nst\ns >= 1\nend", fault: "continuous"},
		{name: "unbounded", text: "min\nn\nst\nn >= 1\ngen\nn\nend", fault: `"n" is unbounded`},
		{name: "an unbounded gain", text: slack("- s", "x - s <= 1", ""), fault: "without end"},
		{name: "a third", text: slack("s", "x - 3 s <= 1", ""), fault: "no short decimal"},
		{name: "too wide", text: slack("x", "", "x <= 1e9"), fault: "tighter bounds"},
		{name: "crossed bounds", text: slack("x", "", "x >= 4"), fault: "has no value"},
		{name: "quadratic", text: slack("x + [ x ^ 2 ] / 2", "", ""), fault: "quadratic"},
		{name: "a product", text: slack("x", "2 x * y <= 1", ""), fault: "quadratic"},
		{name: "an indicator", text: slack("x", "b = 1 -> x <= 1", ""), fault: "indicator"},
		{name: "SOS", text: "min\nx\nst\nsos\ns1: S1:: x:1\nend", fault: "SOS"},
		{name: "semi-continuous", text: "min\nx\nst\nSemi-Continuous\nx\nend", fault: `"x" is semi-continuous`},
		{name: "a column on the right", text: slack("x", "x >= 2 y\n+ x <= 3", ""), fault: "on the left"},
		{name: "cut short", text: "min\nx\nst\nbin\nx\n", fault: "cut short"},
		{name: "a keyword or a column", text: "min\n2 gen + x\nst\nbin\nx\ngen\nend", fault: "rename"},
		{name: "too many digits", text: slack("9007199254740993 x", "", ""), fault: "more digits"},
	}
}

func TestLP(t *testing.T) {
	check(t, "p", lpFixtures())
	check(t, "p.lp", []fixture{{name: "lp_solve", text: "/* plan */\nmax: 3x;\nint x;\n", fault: "lp_solve"}})
}

func mpsFixtures() []fixture {
	// x costs 2, and is in the row r.
	with := func(kind, rest string) string {
		return "NAME t\nROWS\n N c\n " + kind + " r\nCOLUMNS\n m 'MARKER' 'INTORG'\n x c 2 r 1\n m 'MARKER' 'INTEND'\n" + rest + "\nENDATA\n"
	}
	const upTo3 = "\nBOUNDS\n UP b x 3"
	return []fixture{
		{name: "at least", text: with("G", "RHS\n s r 2"+upTo3), totals: "x x 4 6"},
		{name: "sets without names", text: with("L", "RHS\n r 2\nBOUNDS\n UP x 3"), totals: "0 2 4 x"},
		{name: "a constant", text: with("N", "RHS\n s c 5"+upTo3), totals: "-5 -3 -1 1"},
		{name: "a range below", text: with("L", "RHS\n s r 2\nRANGES\n s r -1"+upTo3), totals: "x 2 4 x"},
		{name: "a range above", text: with("G", "RHS\n s r 2\nRANGES\n s r 0.5"+upTo3), totals: "x x 4 x"},
		{name: "an equality with a positive range", text: with("E", "RHS\n s r 1\nRANGES\n s r 1"+upTo3), totals: "x 2 4 x"},
		{name: "an equality with a negative range", text: with("E", "RHS\n s r 1\nRANGES\n s r -1"+upTo3), totals: "0 2 x x"},
		{name: "no bounds", text: with("G", ""), totals: "0 2", warning: "is 0 or 1"},
		{name: "integers by their bounds", text: "ROWS\n N c\nCOLUMNS\n x c 1\n y c 10\nBOUNDS\n LI b x -1\n UI b x 0\n BV b y\nENDATA", totals: "-1 9 0 10"},
		{name: "PuLP's sense", text: "*SENSE:Maximize\n" + with("L", " s c -5 r -1\nBOUNDS\n BV b x"), totals: "0 -3"},
		{name: "OBJSENSE", text: "OBJSENSE\n    MAX\n" + with("L", " s c -5 r -1\nBOUNDS\n BV b x"), totals: "0 -3"},
		{name: "GLPK's empty column", text: with("G", " s r 0 $ empty column"+upTo3), totals: "0 2 4 6"},
		{name: "fixed columns with spaces", totals: "x 2", text: "NAME\nROWS\n N  my cost\n G  my row\nCOLUMNS\n" +
			"    my x      my cost   2              my row    1\nRHS\n              my row    1\nBOUNDS\n BV           my x\nENDATA\n"},

		{name: "only a lower bound", text: with("G", "BOUNDS\n LO b x 0"), fault: `"x" is unbounded`},
		{name: "a negative upper bound", text: with("G", "BOUNDS\n UP b x -1"), fault: "lower bound"},
		{name: "quadratic", text: with("G", "QUADOBJ\n x x 1"), fault: "quadratic"},
		{name: "two sets", text: with("G", "RHS\n s r 1\n u r 2"), fault: "two sets"},
		{name: "an unknown row", text: with("G", "RHS\n s q 1"), fault: `:10: unknown row "q"`},
		{name: "cut short", text: "NAME\nROWS\n N c\n", fault: "cut short"},
	}
}

func TestMPS(t *testing.T) { check(t, "p", mpsFixtures()) }
