package formats_test

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"
	"runtime"
	"strings"
	"testing"

	"github.com/ulikunitz/xz"

	"github.com/adopt/adopt/internal/problem/formats"
	"github.com/adopt/adopt/internal/problem/formats/limits"
)

// oversized is a file that is past a limit.
type oversized struct {
	name, fault string
	text        func() string
}

func oversizedFiles() []oversized {
	literal := func(text string) func() string { return func() string { return text } }
	return []oversized{
		{"gzip", "too many bytes", func() string { return strings.Repeat(gzipped(strings.Repeat(" ", 1<<20)), limits.FileBytes>>20+1) }},
		{"YAML nodes", "too many YAML keys", func() string { return "a: [" + strings.Repeat(",", limits.Nodes) }},
		{"XML tags", "too many XML tags", func() string { return strings.Repeat("<", limits.Nodes+1) }},
		{"YAML nesting", "nested too deeply", func() string { return "a: " + strings.Repeat("[", 1_000_000) }},
		{"XML nesting", "nested too deeply", func() string { return strings.Repeat("<a>", 1_000_000) }},
		{"aliases", "aliases expand", aliasBomb},
		{"variables", "1000000000 variables", literal("p 1000000000 2 0 9\n2\n")},
		{"range", "too many values in a domain", literal(formula("[0 .. 9000000000]", "x"))},
		{"listed values", "too many values in a domain", func() string { return formula("["+strings.Repeat("0,", limits.DomainSize)+"0]", "x") }},
		{"all values", "in all domains together", func() string {
			text := "objective: min\ndomains:\n"
			for i := range limits.DomainValues/limits.DomainSize + 1 {
				text += fmt.Sprintf("  d%d: [1 .. %d]\n", i, limits.DomainSize)
			}
			return text
		}},
		{"arity", "too many variables", literal(table("[0]", "["+strings.Repeat("x,", limits.Arity)+"x]", "default: 1"))},
		{"YAML tuples", "too many tuples", func() string { return table("[0]", "x", "values:", "  1: "+strings.Repeat("0|", limits.Tuples)+"0") }},
		{"YAML tuples of two costs", "too many tuples", func() string {
			half := strings.Repeat("0|", limits.Tuples/2) + "0"
			return table("[0]", "x", "values:", "  1: "+half, "  2: "+half)
		}},
		{"XCSP tuples", "too many tuples", func() string {
			return instance("", "0", relation(`semantics="supports"`, strings.Repeat("0|", limits.Tuples)+"0"))
		}},
		{"combinations", "too many combinations", literal(formula("[1 .. 4000]", "x * y"))},
		{"steps once", "evaluate the formula once", literal(formula("[1]", "sum(range(10 ** 12))"))},
		{"steps in all", "evaluate the problem's formulas", literal(formula("[1 .. 3000]", strings.Repeat("x + ", 98)+"x * y"))},
		{"pairs of allDifferent", "too many computed costs", literal(instance("", "0", global("allDifferent", "<parameters>"+strings.Repeat("X ", 5000)+"</parameters>")))},
	}
}

func refuse(t testing.TB, text, fault string) {
	t.Helper()
	if _, _, err := read(t, "p", text); err == nil || !strings.Contains(err.Error(), fault) || !strings.Contains(err.Error(), "docs/reference/limits.md") {
		t.Errorf("got %v, want a limit with %q", err, fault)
	}
}

// All that a read allocates bounds what it holds at any one time.
func TestLimitsRefuseInLittleMemory(t *testing.T) {
	const mostBytes = 500 << 20
	for _, file := range oversizedFiles() {
		t.Run(file.name, func(t *testing.T) {
			text := file.text()
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			refuse(t, text, file.fault)
			runtime.ReadMemStats(&after)
			if used := after.TotalAlloc - before.TotalAlloc; used > mostBytes {
				t.Errorf("the refusal allocated %d MiB", used>>20)
			}
		})
	}
}

func TestXZIsRefusedByTheSizeInItsIndex(t *testing.T) {
	const (
		// One block, said to unpack to 2^30 bytes, then a footer that gives the index as 12 bytes long.
		index  = "\x00\x01\x10\x80\x80\x80\x80\x04" + "crc."
		fields = "\x02\x00\x00\x00" + "\x00\x04"
	)
	footer := string(binary.LittleEndian.AppendUint32(nil, crc32.ChecksumIEEE([]byte(fields)))) + fields + "YZ"
	small := packed(func(w io.Writer) io.WriteCloser { return must(xz.NewWriter(w)) })(samples()["wcsp"])
	refuse(t, small+index+footer, "too many bytes")
}

// BenchmarkRefusal shows how long it takes to turn down a file that is past each limit.
func BenchmarkRefusal(b *testing.B) {
	for _, file := range oversizedFiles() {
		b.Run(file.name, func(b *testing.B) {
			text := file.text()
			b.ReportAllocs()
			for b.Loop() {
				refuse(b, text, file.fault)
			}
		})
	}
}

func TestReadingAllocatesInProportionToTheFile(t *testing.T) {
	for _, format := range []string{"wcsp", "dimacs", "usc", "yaml", "xcsp"} {
		perByte := func(variables int) float64 {
			text := string(chain(format, variables))
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			must(formats.Read(t.Context(), "p", strings.NewReader(text), formats.Options{Format: format}))
			runtime.ReadMemStats(&after)
			return float64(after.TotalAlloc-before.TotalAlloc) / float64(len(text))
		}
		if small, large := perByte(500), perByte(5000); large > 2*small {
			t.Errorf("%s allocates %.0f bytes for each byte of a small file, but %.0f for a large one", format, small, large)
		}
	}
}
