package formats_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/adopt/adopt/internal/dev/oracle"
	"github.com/adopt/adopt/internal/problem/formats"
	"github.com/adopt/adopt/internal/problem/formats/peertest"
	"github.com/adopt/adopt/internal/problem/model"
)

// enumerated returns the optimum, or NaN if there is no solution.
func enumerated(p *model.Problem) float64 {
	best := math.NaN()
	for _, total := range totals(p) {
		if total == nil {
			continue
		}
		if cost, _ := total.Float64(); math.IsNaN(best) || (cost > best) == p.Maximize {
			best = cost
		}
	}
	return best
}

func sameOptimum(t *testing.T, what string, got, want float64, path string) {
	t.Helper()
	if math.IsNaN(got) != math.IsNaN(want) || math.Abs(got-want) > 1e-6+1e-8*math.Abs(want) { // GLPK prints ten digits
		text, _ := os.ReadFile(path)
		t.Fatalf("%s has the optimum %v, want %v:\n%s", what, got, want, text)
	}
}

// peerOptimum runs a solver, and returns the number that a pattern finds in what it prints, or NaN.
func peerOptimum(t *testing.T, pattern, program string, arguments ...string) float64 {
	t.Helper()
	output, err := exec.CommandContext(t.Context(), peertest.Program(t, program), arguments...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s %v: %v\n%s", program, arguments, err, output)
	}
	return numberIn(output, pattern)
}

func numberIn(output []byte, pattern string) float64 {
	found := regexp.MustCompile(pattern).FindSubmatch(output)
	if found == nil {
		return math.NaN()
	}
	optimum, _ := strconv.ParseFloat(string(found[1]), 64)
	return optimum
}

func glpkOptimum(t *testing.T, arguments ...string) float64 {
	t.Helper()
	// glpsol deletes its output first, so that must never be a device.
	path := filepath.Join(t.TempDir(), "solution")
	peerOptimum(t, "$^", "glpsol", append(arguments, "-o", path)...)
	solution, _ := os.ReadFile(path)
	return numberIn(solution, `Status: +INTEGER OPTIMAL\nObjective: .*?(\S+) \(M`)
}

func readPath(t *testing.T, path string) *model.Problem {
	t.Helper()
	p, err := formats.ReadFiles(t.Context(), []string{path}, formats.Options{})
	if err != nil {
		text, _ := os.ReadFile(path)
		t.Fatalf("%v\n%s", err, text)
	}
	return p
}

func TestMIPSolversFindTheOptimumOfWhatIsWritten(t *testing.T) {
	folder := t.TempDir()
	for seed := range uint64(40) {
		p := smallProblem(seed)
		p.Limit = nil
		want := enumerated(p)
		for _, format := range []string{"lp", "mps"} {
			path := filepath.Join(folder, "p."+format)
			if err := formats.WriteFile(path, p, "", nil); err != nil {
				t.Fatal(err)
			}
			if again := readPath(t, path); len(again.Variables) <= 12 {
				sameOptimum(t, "adopt", enumerated(again), want, path)
			}
			sense := map[bool]string{true: "max", false: "min"}[p.Maximize]
			sameOptimum(t, "CBC", peerOptimum(t, `(?s)Optimal solution found.*Objective value: +(\S+)`, "cbc", path, sense, "preprocess", "off", "solve"), want, path)
			if format == "lp" || !p.Maximize {
				sameOptimum(t, "GLPK", glpkOptimum(t, map[string]string{"lp": "--lp", "mps": "--freemps"}[format], path), want, path)
			}
		}
	}
}

func smallProblem(seed uint64) *model.Problem {
	random := rand.New(rand.NewPCG(seed, 2))
	if seed%2 == 0 {
		return oracle.Summed(random, 200)
	}
	return oracle.Dense(random, 100)
}

// randomMPS minimises over three integers. Its rows have ranges, and slacks of any sign, cost and bounds.
func randomMPS(random *rand.Rand) string {
	var rows, integers, slacks, sides, ranges, bounds strings.Builder
	line := func(to *strings.Builder, kind, first, second string, number int) {
		fmt.Fprintf(to, " %-2s %-8s  %-8s  %d\n", kind, first, second, number)
	}
	for x := range 3 {
		name := fmt.Sprint("x", x)
		for _, row := range []string{"c", "r0", "r1"} {
			line(&integers, "", name, row, random.IntN(9)-4)
		}
		line(&bounds, "LO", "b", name, -random.IntN(2))
		line(&bounds, "UP", "b", name, 1+random.IntN(3))
	}
	for _, row := range []string{"r0", "r1"} {
		fmt.Fprintf(&rows, " %c  %s\n", "LGE"[random.IntN(3)], row)
		line(&sides, "", "s", row, random.IntN(21)-10)
		if random.IntN(3) == 0 {
			line(&ranges, "", "s", row, random.IntN(7)-3)
		}
		for s := range random.IntN(4) {
			name, cost := fmt.Sprint(row, "s", s), random.IntN(9)-3
			line(&slacks, "", name, "c", cost)
			line(&slacks, "", name, row, []int{1, -1, 2, -4}[random.IntN(4)])
			line(&bounds, "LO", "b", name, random.IntN(3)-1)
			if cost < 0 || random.IntN(2) == 0 {
				line(&bounds, "UP", "b", name, 1+random.IntN(3))
			}
		}
	}
	const marker = "    m         'MARKER'                 '%s'\n"
	return fmt.Sprintf("NAME          p\nROWS\n N  c\n%sCOLUMNS\n"+marker+"%s"+marker+"%sRHS\n%sRANGES\n%sBOUNDS\n%sENDATA\n",
		&rows, "INTORG", &integers, "INTEND", &slacks, &sides, &ranges, &bounds)
}

func TestWhatGLPKAndCBCWriteHasTheirOptimum(t *testing.T) {
	folder := t.TempDir()
	in := func(name string) string { return filepath.Join(folder, name) }
	for seed := range uint64(60) {
		if err := os.WriteFile(in("p.mps"), []byte(randomMPS(rand.New(rand.NewPCG(seed, 0)))), 0o600); err != nil {
			t.Fatal(err)
		}
		want := glpkOptimum(t, "--freemps", in("p.mps"), "--wlp", in("glpk.lp"), "--wmps", in("fixed.mps"), "--wfreemps", in("free.mps"))
		peerOptimum(t, "$^", "cbc", in("p.mps"), "presolve", "off", "export", in("cbc.mps"), "export", in("cbc.lp"))
		for _, name := range []string{"p.mps", "glpk.lp", "fixed.mps", "free.mps", "cbc.mps.gz", "cbc.lp"} {
			sameOptimum(t, name, enumerated(readPath(t, in(name))), want, in(name))
		}
	}
}

func TestWhatPuLPWrites(t *testing.T) {
	const script = `
import json, sys, pulp
p = pulp.LpProblem("stall", pulp.LpMaximize)
figs, open_late = pulp.LpVariable("figs", 0, 2, "Integer"), pulp.LpVariable("late_(1,_'a')", cat="Binary")
over = pulp.LpVariable("over", 0)
p += 4 * figs + 2.5 * open_late - 3 * over
p += figs + open_late - over <= 1, "room"
paths = json.load(sys.stdin)
p.writeLP(paths[0])
p.writeMPS(paths[1])
print(json.dumps(paths))`
	folder := t.TempDir()
	for _, path := range peertest.Python[string, string](t, "pulp", script, []string{filepath.Join(folder, "p.lp"), filepath.Join(folder, "p.mps")}) {
		p := readPath(t, path)
		if got := spelledTotals(p); !p.Maximize || got != "0 2.5 4 3.5 5 4.5" {
			t.Errorf("%s has the totals %s, and maximises: %v", path, got, p.Maximize)
		}
	}
}

func TestToulbar2AgreesOnCFN(t *testing.T) {
	path := filepath.Join(t.TempDir(), "p.cfn")
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 1))
		cost := func() any { return fmt.Sprintf("%.1f", float64(random.IntN(120)-40)/10) }
		text := fmt.Sprintf(`{ problem { name p mustbe %s } variables { x [a b] y 2 z [c d] } functions {
f { scope [x y] costs g }
g { scope [y z] costs [%s %s %s %s] }
h { scope [x 1 z] defaultcost %s costs [a 1 d %s b 0 0 %s] } } }`, []string{"<3.0", ">9.0"}[seed%2], cost(), cost(), cost(), cost(), cost(), cost(), cost())
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		sameOptimum(t, "adopt", enumerated(readPath(t, path)), peerOptimum(t, `Optimum: (\S+)`, "toulbar2", path), path)
	}
}
