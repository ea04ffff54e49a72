//go:build !amd64

package vector

func wide() bool { return false }

func relaxWide(target, source []int64, cost int64) { relaxPlain(target, source, cost) }

func minSumWide(a, b []int64) int64 { return minSumPlain(a, b) }

func fillWide([]int64, int64) {}
