package tests

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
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

// TestModellingTutorial saves the page's files, runs its commands, and looks for each line of output that it shows.
func TestModellingTutorial(t *testing.T) {
	page, folder := manualPage(t, "modelling.md"), t.TempDir()
	save := func(name, text string) {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for _, file := range regexp.MustCompile("(?s)Save this as `([^`]+)`:\n\n```\\w+\n(.*?)```").FindAllStringSubmatch(page, -1) {
		save(file[1], file[2])
	}
	steps := regexp.MustCompile("(?m)^\\$ adopt (.*)\n((?:[^$`].*\n)*)").FindAllStringSubmatch(page, -1)
	if len(steps) == 0 {
		t.Fatal("the tutorial has no commands")
	}
	for _, step := range steps {
		line, target, redirected := strings.Cut(step[1], " > ")
		process := command(t, strings.Fields(line)...)
		process.Dir = folder
		stdout := finish(t, process).want(t, 0).stdout
		if redirected {
			save(target, stdout)
		}
		printed := slices.Collect(strings.Lines(stdout))
		for shown := range strings.Lines(step[2]) {
			if strings.TrimSpace(shown) != "..." && !slices.Contains(printed, shown) {
				t.Errorf("adopt %s does not print %q, but:\n%s", line, shown, stdout)
			}
		}
	}
}

// By hand, the best is north = 1 and south = 3 with a high boost, which pays only 0.5 * south.
func TestTheExampleOfTheFormatsPage(t *testing.T) {
	_, rest, _ := strings.Cut(manualPage(t, "formats.md"), "```yaml\n")
	example, _, _ := strings.Cut(rest, "```")
	solved := adoptWithInput(t, example, "solve", "-", "--json", "--quiet").want(t, 0)
	if cost := solved.result(t).Cost.String(); cost != "1.5" || solved.stderr != "" {
		t.Errorf("got the cost %s and the warnings %q, want 1.5 and none", cost, solved.stderr)
	}
}
