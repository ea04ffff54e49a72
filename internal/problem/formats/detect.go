package formats

import (
	"bytes"
	"fmt"
	"iter"
	"path/filepath"
	"slices"
	"strings"

	"github.com/adopt/adopt/internal/problem/formats/cfn"
	"github.com/adopt/adopt/internal/problem/formats/lp"
	"github.com/adopt/adopt/internal/problem/formats/mps"
	"github.com/adopt/adopt/internal/problem/formats/source"
	"github.com/adopt/adopt/internal/problem/formats/wcsp"
)

// The names of the formats.
const (
	WCSP   = "wcsp"
	DIMACS = "dimacs"
	USC    = "usc"
	YAML   = "yaml"
	XCSP   = "xcsp"
	LP     = "lp"
	MPS    = "mps"
	CFN    = "cfn"
	// JSON has the keys of YAML, and is read as that.
	JSON = "json"
)

// Readable and Writable list the formats, for messages.
const (
	Readable = "yaml, lp, mps, xcsp, cfn, wcsp, dimacs or usc"
	Writable = "yaml, json, lp, mps, xcsp or wcsp"
)

// wcspHeaderWords counts a name and four numbers.
const wcspHeaderWords = 5

// Canonical returns the format that a name, an alias or an extension stands for.
func Canonical(name string) (string, error) {
	switch strings.ToLower(strings.TrimPrefix(name, ".")) {
	case WCSP, "toulbar2":
		return WCSP, nil
	case DIMACS, "col":
		return DIMACS, nil
	case USC, "eav", "peav":
		return USC, nil
	case YAML, "yml", "pydcop":
		return YAML, nil
	case XCSP, "xml", "frodo", "xdiscsp":
		return XCSP, nil
	case LP:
		return LP, nil
	case MPS:
		return MPS, nil
	case CFN:
		return CFN, nil
	}
	return "", fmt.Errorf("unknown format %q: use %s", name, Readable)
}

// splitName takes "dir/a.wcsp.xz" apart into "a", ".wcsp" and ".xz".
func splitName(path string) (stem, extension, packing string) {
	stem = filepath.Base(path)
	if last := strings.ToLower(filepath.Ext(stem)); last == ".gz" || last == ".xz" || last == ".bz2" {
		stem, packing = stem[:len(stem)-len(last)], last
	}
	extension = filepath.Ext(stem)
	return strings.TrimSuffix(stem, extension), extension, packing
}

// detect trusts the content over the extension, except that a wcsp header's free-form name can look like anything.
// A file that is alone must be a whole problem.
func detect(file *source.File, alone bool) (string, error) {
	_, extension, _ := splitName(file.Name)
	named, _ := Canonical(extension)
	line := firstLine(file.Text)
	if named == WCSP && wcsp.Recognise(line) {
		return WCSP, nil
	}
	if cfn.Recognise(file.Text) {
		return CFN, nil
	}
	if format := recogniseLinear(file.Text, named); format != "" {
		return format, nil
	}
	if err := refuseForeign(file, extension); err != nil {
		return "", err
	}
	if alone {
		if err := refuseOtherJSON(file); err != nil {
			return "", err
		}
	}
	if format := recognise(file.Text); format != "" {
		return format, nil
	}
	if foreign := strings.ToLower(extension); slices.Contains([]string{".uai", ".wcnf", ".opb"}, foreign) {
		return "", notRead(file, foreign[1:])
	}
	if named == "" {
		return "", file.Errorf(0, "cannot tell the format from the line %s: name it with --format %s", source.Quote(line), Readable)
	}
	return named, nil
}

// recogniseLinear leaves to the LP reader whatever is named so and opens as lp_solve's files do, since it refuses those by name.
func recogniseLinear(text []byte, named string) string {
	for line := range contentLines(text) {
		isHeader := len(bytes.Fields(line)) == wcspHeaderWords && wcsp.Recognise(line)
		switch {
		case line[0] == '*':
			continue
		case isHeader:
			return ""
		case line[0] == '\\' || lp.Recognise(line):
			return LP
		case mps.Recognise(line):
			return MPS
		case named == LP && slices.ContainsFunc([]string{"/", "min", "max"}, func(start string) bool { return bytes.HasPrefix(line, []byte(start)) }):
			return LP
		}
		break
	}
	return ""
}

// contentLines yields the start of each line that is neither blank nor a "#" comment.
func contentLines(text []byte) iter.Seq[[]byte] {
	const longestStart = 1024
	return func(yield func([]byte) bool) {
		for line := range bytes.Lines(text) {
			line = bytes.TrimSpace(line)
			if len(line) > 0 && line[0] != '#' && !yield(line[:min(len(line), longestStart)]) {
				return
			}
		}
	}
}

func firstLine(text []byte) []byte {
	for line := range contentLines(text) {
		return line
	}
	return nil
}

// opensAsUSC tells "VARIABLE 0 1 9 5" from a wcsp header, after which come numbers and no keyword.
func opensAsUSC(text []byte) bool {
	seen := 0
	for line := range contentLines(text) {
		if !startsUSC(bytes.Fields(line)) {
			return false
		}
		seen++
		if seen == 2 {
			break
		}
	}
	return true
}

func startsUSC(words source.Record) bool {
	return slices.ContainsFunc([]string{"AGENT", "VARIABLE", "CONSTRAINT"}, words.Is)
}

func recognise(text []byte) string {
	line := firstLine(text)
	if len(line) == 0 {
		return ""
	}
	words := source.Record(bytes.Fields(line))
	isHeader := len(words) == wcspHeaderWords && wcsp.Recognise(line) && !opensAsUSC(text)
	switch {
	case line[0] == '<':
		return XCSP
	case isHeader && !bytes.HasSuffix(words[0], []byte(":")) && !words.Is("c"):
		return WCSP
	case slices.ContainsFunc([]string{"c", "p", "e"}, words.Is):
		return DIMACS
	case startsUSC(words):
		return USC
	case line[0] == '{' || line[0] == '%' || words.Is("---") || bytes.ContainsRune(line, ':'):
		return YAML
	case wcsp.Recognise(line):
		return WCSP
	}
	return ""
}
