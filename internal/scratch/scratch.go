// Package scratch keeps data that is written at every step on cache lines of its own. Neighbouring agents
// allocate at the same time and then run on different cores, which would otherwise fight over their lines.
package scratch

const lineBytes = 64

// Margin is a last field that keeps a struct off the lines of the next one.
type Margin [lineBytes]byte

// Make returns a buffer that shares no cache line with other data.
func Make[T int32 | int64 | uint64](length int) []T {
	const margin = lineBytes / 4
	return make([]T, length+2*margin)[margin : margin+length : margin+length]
}
