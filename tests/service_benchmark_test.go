package tests

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/adopt/adopt/internal/problem/formats"
)

// BenchmarkReplan times a PATCH of one constraint until its plan has been received, beside a cold solve of the same file.
func BenchmarkReplan(b *testing.B) {
	for _, class := range []string{"chain", "strip"} {
		b.Run(class, func(b *testing.B) {
			path := filepath.Join(b.TempDir(), "problem.yaml")
			adopt(b, "generate", class, "--variables", "100000", "-o", path).want(b, 0)
			p, err := formats.ReadFiles(b.Context(), []string{path}, formats.Options{})
			if err != nil {
				b.Fatal(err)
			}
			cold, began := command(b, "solve", "--json", "--quiet", path), time.Now()
			finish(b, cold).want(b, 0)
			coldTime, coldCPU := time.Since(began), cold.ProcessState.UserTime()+cold.ProcessState.SystemTime()

			service, random := startService(b, b.TempDir()), rand.New(rand.NewPCG(1, 0))
			mustRequest[servedPlan](b, http.MethodPut, service.problem("p"), contentOf(b, path))
			planOf(b, service.problem("p"), 1)
			var changes []tableChange
			cpuBefore := cpuTime(service.process.Process.Pid)
			for b.Loop() {
				changes = append(changes, randomChange(random, p, random.IntN(len(p.Constraints))))
				accepted := mustRequest[servedPlan](b, http.MethodPatch, service.problem("p"), changes[len(changes)-1].patch(p))
				if _, err := request(b.Context(), http.MethodGet, fmt.Sprint(service.problem("p"), "/plan?version=", accepted.Version), ""); err != nil {
					b.Fatal(err)
				}
			}
			count := float64(len(changes))
			b.ReportMetric(coldTime.Seconds(), "cold-s")
			b.ReportMetric(coldTime.Seconds()*count/b.Elapsed().Seconds(), "times-faster")
			if cpu := cpuTime(service.process.Process.Pid) - cpuBefore; cpu > 0 {
				b.ReportMetric(coldCPU.Seconds(), "cold-cpu-s")
				b.ReportMetric(coldCPU.Seconds()*count/cpu.Seconds(), "times-less-cpu")
			}
			for _, change := range changes {
				p = change.apply(p)
			}
			if plan, want := planOf(b, service.problem("p"), len(changes)+1), coldOptimum(b, p).optimum; plan.Cost.String() != want.RatString() {
				b.Errorf("the last plan costs %v, and a cold solve %v", plan.Cost, want)
			}
		})
	}
}

// cpuTime is 0 except on Linux, which counts it in hundredths of a second.
func cpuTime(process int) (total time.Duration) {
	const userField, systemField = 13, 14
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", process))
	if fields := strings.Fields(string(status)); len(fields) > systemField {
		for _, field := range fields[userField : systemField+1] {
			ticks, _ := strconv.Atoi(field)
			total += time.Duration(ticks) * 10 * time.Millisecond
		}
	}
	return total
}
