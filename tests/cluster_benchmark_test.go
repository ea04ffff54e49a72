package tests

import (
	"fmt"
	"testing"
)

// BenchmarkCluster times "adopt solve" from start to exit: in one process, and on nodes on loopback.
func BenchmarkCluster(b *testing.B) {
	problems := []struct {
		name                   string
		variables, constraints int
	}{{"tiny", 7, 12}, {"n60", 60, 180}, {"n100", 100, 200}}
	for _, size := range []int{0, 1, 2, 3, 5} {
		name := fmt.Sprint("nodes=", size)
		if size == 0 {
			name = "local"
		}
		b.Run(name, func(b *testing.B) {
			args := []string{"solve", "--json", "--quiet"}
			if size > 0 {
				args = append(args, "--cluster", startCluster(b, size)[0].address)
			}
			for _, p := range problems {
				b.Run(p.name, func(b *testing.B) {
					args := append(args, problemFile(b, randomNetwork(1, p.variables, p.constraints, 100)))
					adopt(b, args...).want(b, 0) // the nodes connect to each other on their first job
					var messages int64
					for b.Loop() {
						messages += adopt(b, args...).want(b, 0).result(b).Metrics.Messages
					}
					b.ReportMetric(b.Elapsed().Seconds()/float64(b.N), "s/solve")
					b.ReportMetric(float64(messages)/float64(b.N), "messages/solve")
				})
			}
		})
	}
}
