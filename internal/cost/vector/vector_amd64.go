package vector

import "golang.org/x/sys/cpu"

func wide() bool { return cpu.X86.HasAVX2 }

// Each of these needs at least four entries. Its last step overlaps the one before, which does no harm.

//go:noescape
func relaxWide(target, source []int64, cost int64)

//go:noescape
func minSumWide(a, b []int64) int64

//go:noescape
func fillWide(costs []int64, cost int64)
