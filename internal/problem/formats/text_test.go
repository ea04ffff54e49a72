package formats_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/ulikunitz/xz"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/adopt/adopt/internal/problem/formats"

	"github.com/adopt/adopt/internal/problem/model"
)

func samples() map[string]string {
	return map[string]string{
		"wcsp":   "café 2 2 1 9\n2 2\n2 0 1 0 1\n0 1 5\n",
		"dimacs": "c café\np edge 2 1\ne 1 2\n",
		"usc":    "# café\nAGENT 1\nVARIABLE 0 1 2\nVARIABLE 1 1 2\nCONSTRAINT 0 1\nNOGOOD 0 1\n",
		"yaml":   strings.ReplaceAll(formula("[thé, café]", "|\n      if x == 'thé':\n        return 1\n      return 2"), "x", "été"),
		"xcsp":   strings.ReplaceAll(`<?xml version="1.0" encoding="UTF-8"?>`+"\n"+instance("", "0 1", relation(`semantics="soft"`, "1:0 1")), "X", "été"),
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func encoded(e encoding.Encoding) func(string) string {
	return func(text string) string { return must(e.NewEncoder().String(text)) }
}

func packed(packer func(io.Writer) io.WriteCloser) func(string) string {
	return func(text string) string {
		var out bytes.Buffer
		w := packer(&out)
		must(io.WriteString(w, text))
		must(0, w.Close())
		return out.String()
	}
}

func gzipped(text string) string {
	return packed(func(w io.Writer) io.WriteCloser { return gzip.NewWriter(w) })(text)
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	lineEnd := func(end string) func(string) string {
		return func(text string) string { return strings.ReplaceAll(text, "\n", end) }
	}
	variants := map[string]func(string) string{
		"byte-order mark":  encoded(unicode.UTF8BOM),
		"UTF-16LE":         encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16BE, bare":   encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"UTF-32":           encoded(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)),
		"Windows-1252":     encoded(charmap.Windows1252),
		"CRLF":             lineEnd("\r\n"),
		"CR":               lineEnd("\r"),
		"blank lines":      lineEnd("\n\n"),
		"trailing spaces":  lineEnd(" \t\n"),
		"no final newline": strings.TrimSpace,
		"gzip":             gzipped,
		"xz":               packed(func(w io.Writer) io.WriteCloser { return must(xz.NewWriter(w)) }),
	}
	for format, text := range samples() {
		want := mustRead(t, "p."+format, text)
		for variant, change := range variants {
			for _, name := range []string{"p", "p." + strings.ToUpper(format), "p.xml"} {
				if got, _, err := read(t, name, change(text)); err != nil || !reflect.DeepEqual(unlocated(got), unlocated(want)) {
					t.Errorf("%s as %s with %s: got %+v, %v", format, name, variant, got, err)
				}
			}
		}
	}
}

func TestDeclaredEncoding(t *testing.T) {
	text := strings.NewReplacer("UTF-8", "windows-1251", "été", "Ж").Replace(samples()["xcsp"])
	if name := mustRead(t, "p.xml", encoded(charmap.Windows1251)(text)).Variables[0].Name; name != "Ж" {
		t.Errorf("the variable is named %q", name)
	}
}

func TestUnreadableFiles(t *testing.T) {
	whole := gzipped(samples()["usc"])
	check(t, "p", []fixture{
		{name: "empty", text: "\ufeff \n", fault: "empty"},
		{name: "binary", text: "\x7fELF\x02\x01\x00", fault: "not a text file"},
		{name: "prose", text: "hello world", fault: "--format"},
		{name: "zip", text: "PK\x03\x04", fault: "unpack it first"},
		{name: "truncated gzip", text: whole[:len(whole)-9], fault: "cannot unpack"},
		{name: "truncated UTF-16", text: "\xff\xfea\x00b", fault: "cut short"},
	})
}

func TestFormatOverridesDetection(t *testing.T) {
	const text = "p\n1 2 0 9 2"
	if _, _, err := read(t, "p", text); err == nil {
		t.Error("a header on two lines was detected as something readable")
	}
	if _, err := formats.Read(t.Context(), "p", strings.NewReader(text), formats.Options{Format: "WCSP"}); err != nil {
		t.Error(err)
	}
}

func writeTemporary(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	must(0, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func TestSeveralFilesAreOneProblem(t *testing.T) {
	more := writeTemporary(t, "more.yaml", "constraints:\n  e: {function: 10 * y}\nagents: {ann: {variables: [x]}}")
	options := formats.Options{Stdin: strings.NewReader(formula("[1, 2]", "x"))}
	p := must(formats.ReadFiles(t.Context(), []string{more, "-"}, options))
	if got := spelledTotals(p); got != "11 21 12 22" || p.Variables[0].Owner != "ann" {
		t.Errorf("got totals %q and the owner %q", got, p.Variables[0].Owner)
	}
	graph := writeTemporary(t, "g.col", samples()["dimacs"])
	if _, err := formats.ReadFiles(t.Context(), []string{more, graph}, formats.Options{}); err == nil || !strings.Contains(err.Error(), "g.col: only YAML") {
		t.Errorf("got %v", err)
	}
}

func TestCancelledWhileInputBlocks(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	in, out := io.Pipe()
	defer func() { must(0, out.Close()) }()
	go func() {
		must(io.WriteString(out, "p"))
		cancel()
	}()
	if _, err := formats.Read(ctx, "p", in, formats.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestCancelledWhileTabulating(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	// The warning about the first tuple's infinity shows that tabulation has begun.
	text := formula("[0 .. 999]", "x + y or -float('inf')")
	if _, err := formats.Read(ctx, "p", strings.NewReader(text), formats.Options{Warn: func(string) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// unlocated forgets where a problem's constraints are written.
func unlocated(p *model.Problem) *model.Problem {
	p.Files = nil
	for i := range p.Constraints {
		p.Constraints[i].Line = 0
	}
	return p
}

func TestConstraintsKnowWhereTheyAreWritten(t *testing.T) {
	for format, text := range samples() {
		if format == "dimacs" { // which has no hard constraints to name in a conflict
			continue
		}
		p, spaced := mustRead(t, "p."+format, text), mustRead(t, "p."+format, strings.ReplaceAll(text, "\n", "\n\n"))
		last := len(p.Constraints) - 1
		if c := &p.Constraints[last]; p.FileOf(c) != "p."+format || spaced.Constraints[last].Line != 2*c.Line-1 {
			t.Errorf("%s: at %s:%d, and with blank lines at %d", format, p.FileOf(c), c.Line, spaced.Constraints[last].Line)
		}
	}
}
