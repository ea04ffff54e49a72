package tests

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func manualPage(t *testing.T, name string) string {
	t.Helper()
	page, err := os.ReadFile(filepath.Join("..", "docs", name))
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(page), "\r\n", "\n")
}

// By hand, the best is north = 1 and south = 3 with a high boost, which pays only 0.5 * south.
func TestTheExampleOfTheFormatsPage(t *testing.T) {
	_, rest, _ := strings.Cut(manualPage(t, "reference/formats.md"), "```yaml\n")
	example, _, _ := strings.Cut(rest, "```")
	solved := adoptWithInput(t, example, "solve", "-", "--json", "--quiet").want(t, 0)
	if cost := solved.result(t).Cost.String(); cost != "1.5" || solved.stderr != "" {
		t.Errorf("got the cost %s and the warnings %q, want 1.5 and none", cost, solved.stderr)
	}
}
