//go:build linux

package main

import (
	"maps"
	"os"
	"path/filepath"
	"testing"
)

func TestATableReplacesOnlyWhatIsBetweenItsMarkers(t *testing.T) {
	page := func(first string) string {
		return "a\n<!-- figures: sums -->\n" + first + "<!-- end -->\nb\n<!-- figures: scale -->\nkept\n<!-- end -->\nc\n"
	}
	pages := []string{filepath.Join(t.TempDir(), "page.md")}
	if err := os.WriteFile(pages[0], []byte(page("")), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, table := range []string{"| $1 |\n| 2 |\n", "| 3 |\n"} {
		err := writeTable(pages, "sums", table)
		if text, _ := os.ReadFile(pages[0]); err != nil || string(text) != page(table) {
			t.Errorf("got %q, %v", text, err)
		}
	}
}

func TestEachMarkerOfTheManualHasASection(t *testing.T) {
	marked, err := markedIn([]string{"../../../README.md", "../../../docs/reference/performance.md"})
	if err != nil || len(marked) == 0 {
		t.Fatal(marked, err)
	}
	for _, s := range new(bench).sections() {
		delete(marked, s.name)
	}
	for name := range maps.Keys(marked) {
		t.Errorf("no section measures %q", name)
	}
}
