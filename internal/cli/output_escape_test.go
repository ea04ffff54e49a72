package cli

import (
	"encoding/json"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"unicode/utf8"
)

func runMain(stdin string, args ...string) (stdout, stderr string) {
	var out, errs strings.Builder
	Main(args, strings.NewReader(stdin), &out, &errs)
	return out.String(), errs.String()
}

// problemOver has one variable and one value, spelt with YAML's escapes.
func problemOver(variable, value, formula string) string {
	return `{objective: min, domains: {d: {values: ["` + value + `"]}}, variables: {"` + variable + `": {domain: d}}, constraints: {c: {function: "` + formula + `"}}}`
}

func TestNoNameActsOnTheTerminal(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("file names cannot hold control characters")
	}
	const name, spelt = "a\x1b[2J\r\u009b\u202e", `a\e[2J\r\u009b\u202e`
	folder := filepath.Join(t.TempDir(), name)
	if err := os.Mkdir(folder, 0o700); err != nil {
		t.Fatal(err)
	}
	for what, args := range map[string][]string{
		"a formula's error":  {problemOver("x", spelt, "1 / (x == 0)"), "solve", "-"},
		"convert's warnings": {problemOver(spelt, spelt, "1"), "convert", "-", "-o", filepath.Join(folder, "p.xml")},
		"a missing file":     {"", "solve", name + "\xff\nwarning: forged"},
		"a flag":             {"", "solve", "--" + name},
		"a file that is new": {"", "certs", "authority", "-o", filepath.Join(folder, "keys")},
	} {
		stdout, stderr := runMain(args[0], args[1:]...)
		shown := stdout + stderr
		if strings.ContainsAny(shown, "\x1b\r\u009b\u202e") || !utf8.ValidString(shown) || strings.Contains(shown, "\nwarning: forged") || !strings.Contains(shown, `a\x1b[2J`) {
			t.Errorf("%s: %q", what, shown)
		}
	}
}

func TestEscapingChangesNoData(t *testing.T) {
	const value = "é\x1b\x7f\u009b\u200f"
	converted, _ := runMain(problemOver("x\u200f", `é\e\x7f\u009b\u200f`, "1"), "convert", "-", "--to", "yaml", "-o", "-")
	solved, stderr := runMain(converted, "solve", "-", "--json")
	var result struct{ Assignment map[string]string }
	if err := json.Unmarshal([]byte(solved), &result); err != nil || result.Assignment["x\u200f"] != value || strings.ContainsAny(solved, value[2:]) {
		t.Errorf("got %q, %q, %v", solved, stderr, err)
	}
}
