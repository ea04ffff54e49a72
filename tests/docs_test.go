package tests

import (
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// shownCommand is a command of a page, with the output that the page shows for it, if any.
type shownCommand struct{ line, output string }

// commandsOf finds the uses of adopt in a page's console and sh blocks. A block that starts nodes is left to
// the cluster's tests, since it takes fixed ports.
func commandsOf(page string) (commands []shownCommand) {
	blocks := regexp.MustCompile("(?ms)^```(console|sh)\n(.*?)^```")
	usesAdopt := regexp.MustCompile(`^(\w+=\S+ )*(adopt|go run \./cmd/adopt) `)
	for _, block := range blocks.FindAllStringSubmatch(page, -1) {
		if strings.Contains(block[2], "adopt node") {
			continue
		}
		separator := map[string]string{"console": "\n$ ", "sh": "\n"}[block[1]]
		for step := range strings.SplitSeq("\n"+strings.ReplaceAll(block[2], "\\\n", ""), separator) {
			if line, output, _ := strings.Cut(step, "\n"); usesAdopt.MatchString(line) {
				commands = append(commands, shownCommand{line, strings.TrimRight(output, "\n")})
			}
		}
	}
	return commands
}

// matches takes a line of "..." for any lines, and ignores times and message counts, which differ between runs.
func (c shownCommand) matches(printed string) bool {
	varying := regexp.MustCompile(`\b[\d.]+(ms|s| messages)\b|"(seconds|messages|checks)": [\d.e-]+`)
	pattern := "^"
	for line := range strings.SplitSeq(varying.ReplaceAllString(c.output, "#"), "\n") {
		if strings.TrimSpace(line) == "..." {
			pattern += `(.*\n)*`
		} else {
			pattern += regexp.QuoteMeta(line) + `\n`
		}
	}
	return c.output == "" || regexp.MustCompile(pattern+"$").MatchString(varying.ReplaceAllString(printed, "#"))
}

func TestTheManualsCommandsPrintWhatItShows(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("the manual's commands need sh")
	}
	for _, name := range []string{"README.md", "docs/guides/modelling.md", "docs/guides/questions.md", "docs/reference/cli.md"} {
		t.Run(name, func(t *testing.T) {
			page, folder := contentOf(t, "..", name), t.TempDir()
			if err := os.CopyFS(filepath.Join(folder, "examples"), os.DirFS("../examples")); err != nil {
				t.Fatal(err)
			}
			for _, file := range regexp.MustCompile("(?s)Save this as `([^`]+)`:\n\n```\\w+\n(.*?)```").FindAllStringSubmatch(page, -1) {
				saveIn(t, folder, file[1], file[2])
			}
			commands := commandsOf(page)
			if len(commands) == 0 {
				t.Fatal("the page has no commands")
			}
			for _, shown := range commands {
				// The binary stands in for go run, so that no command writes into the checkout.
				process := exec.CommandContext(t.Context(), "sh", "-c", strings.ReplaceAll(shown.line, "go run ./cmd/adopt", "adopt"))
				process.Dir = folder
				process.Env = append(os.Environ(), "PATH="+filepath.Dir(binary(t))+string(os.PathListSeparator)+os.Getenv("PATH"))
				ran := finish(t, process)
				if stopped := ran.code == 3 && strings.Contains(shown.line, "--timeout"); ran.code != 0 && !stopped || !shown.matches(ran.stdout) {
					t.Errorf("%s exits with %d, and prints\n%s%s\nbut the page shows\n%s", shown.line, ran.code, ran.stdout, ran.stderr, shown.output)
				}
			}
		})
	}
}

// anchorsOf spells a page's headings as links name them.
func anchorsOf(page string) (anchors []string) {
	for _, heading := range regexp.MustCompile(`(?m)^#+ (.*)$`).FindAllStringSubmatch(page, -1) {
		words := regexp.MustCompile(`[^\w -]`).ReplaceAllString(strings.ToLower(heading[1]), "")
		anchors = append(anchors, strings.ReplaceAll(words, " ", "-"))
	}
	return anchors
}

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	pages, _ := filepath.Glob("../docs/*/*.md")
	for _, page := range append(pages, "../README.md", "../docs/README.md") {
		prose := regexp.MustCompile("(?s)```.*?```|`[^`\n]*`").ReplaceAllString(contentOf(t, page), "")
		for _, link := range regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]+))?\)`).FindAllStringSubmatch(prose, -1) {
			target, anchor := filepath.Join(filepath.Dir(page), cmp.Or(link[1], filepath.Base(page))), link[2]
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: %v", page, err)
			} else if anchor != "" && !slices.Contains(anchorsOf(contentOf(t, target)), anchor) {
				t.Errorf("%s: %s has no heading %q", page, target, anchor)
			}
		}
	}
}
