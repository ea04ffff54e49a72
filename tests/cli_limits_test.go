//go:build linux

package tests

import (
	"fmt"
	"strings"
	"testing"
)

// wideDomains is a chain of variables with so many values, whose sparse tables make few pairs cheap.
func wideDomains(variables, values int) string {
	text := fmt.Sprintf("wide %d %d %d 1000\n%s\n", variables, values, variables-1, strings.Repeat(fmt.Sprint(values, " "), variables))
	for i := 1; i < variables; i++ {
		text += fmt.Sprintf("2 %d %d 5 1\n%d %[3]d 0\n", i-1, i, values-1)
	}
	return text
}

func TestAgentsThatCannotFitAreRefused(t *testing.T) {
	const limited = `export GOMAXPROCS=2; echo "p edge $N 0" > g.col; ulimit -d 400000; "$0" solve g.col --quiet`
	wantMention(t, finish(t, inShell(t, "N=400000; "+limited)).want(t, 2).stderr, "400000 agents need at least")
}

func TestASolveStopsBeforeItRunsOutOfMemory(t *testing.T) {
	problem := writeFile(t, "wide.wcsp", wideDomains(100, 100_000))
	ended := finish(t, inShell(t, `export GOMAXPROCS=2; ulimit -d 500000; "$0" solve --algorithm max-sum --memory 1MiB `+problem))
	wantMention(t, ended.want(t, 3).stderr, "10000000 values comes on top", "needs more memory than")
}

func TestATimeoutEndsTheSearchForAPairsMove(t *testing.T) {
	problem := writeFile(t, "wide.wcsp", wideDomains(2, 500_000))
	for _, runtime := range []string{"actors", "cycles"} {
		adopt(t, "solve", problem, "--algorithm", "mgm2", "--runtime", runtime, "--timeout", "500ms").want(t, 3)
	}
}

func TestATimeoutIsKeptWhileAPipeIsFull(t *testing.T) {
	solve := `mkfifo pipe; "$0" solve --timeout 500ms ` + writeFile(t, "clique.col", cliqueGraph(60))
	for name, script := range map[string]string{
		"a trace that is not read":   solve + " --trace pipe 3<>pipe",
		"a trace that is not opened": solve + " --trace pipe",
		"progress that is not read":  solve + " --trace /dev/stderr --timeout 1s 2<>pipe",
		"a trace of the simulator":   solve + " --trace pipe --runtime cycles 3<>pipe",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			wantMention(t, finish(t, inShell(t, script)).want(t, 3).stdout, "timeout: ")
		})
	}
}
