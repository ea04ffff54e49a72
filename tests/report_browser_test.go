package tests

import (
	"context"
	"html"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// drawnPage is the markup of a report after its scripts have run.
type drawnPage string

func findBrowser(t *testing.T) string {
	t.Helper()
	if testing.Short() {
		t.Skip("a browser is slow to start")
	}
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	t.Skip("no chromium on PATH, so the report's pages are not tested")
	return ""
}

func browserFlags(profile string) []string {
	flags := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update",
		"--disable-sync", "--user-data-dir=" + profile,
	}
	if os.Geteuid() == 0 {
		flags = append(flags, "--no-sandbox")
	}
	return flags
}

// reportOf runs a command with --report and opens the page, at this fragment of its address.
// It fails the test if the page is not drawn or the browser complains of it.
func reportOf(t *testing.T, code int, fragment string, args ...string) drawnPage {
	t.Helper()
	browser, folder := findBrowser(t), t.TempDir()
	path := filepath.Join(folder, "report.html")
	adopt(t, append(args, "--report", path)...).want(t, code)

	// The profile is removed with the binary, since the browser's helpers may outlive it by a moment.
	profile, err := os.MkdirTemp(scratch, "profile")
	if err != nil {
		t.Fatal(err)
	}
	// The screenshot makes the canvases draw.
	flags := append(browserFlags(profile), "--enable-logging=stderr", "--dump-dom", "--screenshot="+filepath.Join(folder, "report.png"))
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	address := url.URL{Scheme: "file", Path: filepath.ToSlash(path), Fragment: fragment}
	opened := finish(t, exec.CommandContext(ctx, browser, append(flags, address.String())...)).want(t, 0)
	if complaints := regexp.MustCompile(`.*:CONSOLE.*`).FindAllString(opened.stderr, -1); complaints != nil {
		t.Errorf("the browser complains: %q", complaints)
	}
	_, rest, drawn := strings.Cut(opened.stdout, `<main data-state="drawn">`)
	if !drawn {
		t.Fatalf("the page was not drawn: %s", regexp.MustCompile(`(?s)<main.*?</main>`).FindString(opened.stdout))
	}
	content, _, _ := strings.Cut(rest, "</main>")
	return drawnPage(content)
}

func (p drawnPage) section(id string) drawnPage {
	_, rest, _ := strings.Cut(string(p), ` id="`+id+`"`)
	content, _, _ := strings.Cut(rest, "</section>")
	return drawnPage(content)
}

// text is what a reader sees, with a space between elements.
func (p drawnPage) text() string {
	return html.UnescapeString(regexp.MustCompile(`(<[^>]*>)+`).ReplaceAllString(string(p), " "))
}

func (p drawnPage) wantCount(t *testing.T, markup string, want int) {
	t.Helper()
	if got := strings.Count(string(p), markup); got != want {
		t.Errorf("got %d of %s, want %d, in: %.500s", got, markup, want, p.text())
	}
}
