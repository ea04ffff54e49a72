package formats

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/adopt/adopt/internal/problem/formats/source"
)

// refuseForeign names a format that users may bring but that is not read. It returns nil for any other file.
func refuseForeign(file *source.File, extension string) error {
	var format string
	extension = strings.ToLower(extension)
	switch {
	case isUAI(firstLine(file.Text), extension):
		format = "uai"
	case isWCNF(file.Text, extension):
		format = "wcnf"
	case isOPB(file.Text, extension):
		format = "opb"
	default:
		return nil
	}
	return notRead(file, format)
}

// notRead refuses a format, given by its extension.
func notRead(file *source.File, format string) error {
	if format == "opb" {
		return file.Errorf(0, "the OPB format of pseudo-Boolean problems is not supported: write the problem as YAML (see docs/reference/formats.md)")
	}
	advice := fmt.Sprintf(`"toulbar2 FILE.%s -z=1" saves it as problem.wcsp, which can be read`, format)
	if format != "wcnf" {
		advice += "; its totals are scaled to whole numbers, shifted, and negated if the problem maximises, so only the assignment carries over"
	}
	return file.Errorf(0, "the %s format is not supported: %s", strings.ToUpper(format), advice)
}

// isUAI leaves a line of five words to wcsp, whose header may start with any name.
func isUAI(line []byte, extension string) bool {
	words := source.Record(bytes.Fields(line))
	return len(words) > 0 && (words.Is("MARKOV") || words.Is("BAYES")) && (len(words) != wcspHeaderWords || extension == ".uai")
}

// isWCNF knows the old form by its header, and the new one by a clause: a weight or "h", literals, and 0.
func isWCNF(text []byte, extension string) bool {
	for line := range contentLines(text) {
		words := source.Record(bytes.Fields(line))
		switch {
		case words.Is("c"):
			continue
		case words.Is("p"):
			return len(words) > 1 && words[1:].Is("wcnf")
		}
		literals := bytes.TrimPrefix(line, []byte("h"))
		isClause := len(words) > 2 && words[len(words)-1:].Is("0") && len(bytes.Trim(literals, "0123456789- \t")) == 0
		return isClause && (len(words) != wcspHeaderWords || extension == ".wcnf")
	}
	return false
}

// isOPB knows the usual first comment, or else a first statement that opens with a weighted literal.
func isOPB(text []byte, extension string) bool {
	for line := range contentLines(text) {
		if line[0] != '*' {
			return opensWithTerm(line) && (bytes.HasSuffix(line, []byte(";")) || extension == ".opb")
		}
		if bytes.Contains(line, []byte("#variable=")) {
			return true
		}
	}
	return false
}

// opensWithTerm looks for a term such as "+4 x1" or "-1 ~x2", which "min:" or "max:" may precede.
func opensWithTerm(line []byte) bool {
	line = bytes.TrimPrefix(bytes.TrimPrefix(line, []byte("min:")), []byte("max:"))
	words := bytes.Fields(line)
	isWeight := len(words) > 1 && len(bytes.Trim(words[0], "+-0123456789")) == 0
	return isWeight && bytes.HasPrefix(bytes.TrimPrefix(words[1], []byte("~")), []byte("x"))
}

// refuseOtherJSON refuses JSON that lacks what every whole pyDCOP problem has. JSON is YAML, so one that has it is read.
func refuseOtherJSON(file *source.File) error {
	start := bytes.TrimSpace(file.Text)[0]
	if start != '{' && start != '[' || !json.Valid(file.Text) {
		return nil
	}
	var object map[string]json.RawMessage
	_ = json.Unmarshal(file.Text, &object) // a list has no keys
	keys := map[string]bool{}
	for key := range object {
		keys[strings.ToLower(key)] = true
	}
	for _, key := range []string{"objective", "domains", "variables"} {
		if !keys[key] {
			return file.Errorf(0, "JSON is read only if it has the keys of pyDCOP's YAML, and this has no %q: "+
				"write the problem as docs/reference/formats.md shows", key)
		}
	}
	return nil
}
