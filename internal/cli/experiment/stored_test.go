package experiment

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

// storedSheets returns the same runs as each version of the CSV stored them.
func storedSheets(t *testing.T) (first, second string) {
	t.Helper()
	read := func(name string) string {
		text, err := os.ReadFile(filepath.Join("testdata", name))
		if err != nil {
			t.Fatal(err)
		}
		return string(text)
	}
	return read("version-1.csv"), read("version-2.csv")
}

func replacing(pairs ...string) func(string) string { return strings.NewReplacer(pairs...).Replace }

func TestASavedSheetIsRestored(t *testing.T) {
	first, second := storedSheets(t)
	widened := strings.Replace(strings.ReplaceAll(first, "\n", ",\n"), "error,", "error,improvements", 1)
	for name, save := range map[string]func(string) string{
		"untouched":            replacing(),
		"seeds with a point":   replacing(",1,,", ",1.0,,", ",2,,", ",2.00E+00,,"),
		"missing values":       replacing(",,optimal", ",NA,optimal", ",\n", ",NaN\n"),
		"semicolons":           replacing(",", ";"),
		"decimal commas":       replacing(",0.", ";0,", ",", ";"),
		"no apostrophes":       replacing("'", ""),
		"empty rows and cells": replacing("\n", ",,\r\n,,,\r\n"),
		"Windows-1252":         replacing("é", "\xe9", "\n", "\r\n"),
		"no last line end":     strings.TrimSpace,
		"a byte-order mark":    func(text string) string { return "\ufeff" + text },
		"a hint for Excel":     func(text string) string { return "sep=;\n" + strings.ReplaceAll(text, ",", ";") },
		"a cut row":            func(text string) string { return text + `"chain, cut` },
		"other columns first":  replacing("problem,algorithm", "algorithm,problem", "'1é.col,adopt", "adopt,'1é.col"),
		"UTF-16 with tabs": func(text string) string {
			wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(text, ",", "\t"))
			return wide
		},
	} {
		for stored, want := range map[string]string{first: widened, second: second} {
			if got, err := Restore("s.csv", []byte(save(stored))); err != nil || string(got) != want {
				t.Errorf("%s: got %v and\n%s\nwant\n%s", name, err, got, want)
			}
		}
	}
}

func TestARowThatIsCutAnywhereIsDropped(t *testing.T) {
	_, sheet := storedSheets(t)
	last := strings.LastIndex(strings.TrimSpace(sheet), "\n") + 1
	for end := last; end < len(sheet)-1; end++ {
		if got, err := Restore("s.csv", []byte(sheet[:end])); err != nil || string(got) != sheet[:last] {
			t.Errorf("cut to %q: got %v and\n%s", sheet[last:end], err, got)
		}
	}
}

func TestADamagedSheetIsRefusedWithItsRow(t *testing.T) {
	_, sheet := storedSheets(t)
	for _, c := range []struct{ old, damaged, want string }{
		{",2,,", ",2.5,,", `s.csv:3: row 3 cannot be resumed: "2.5" under seed is not a whole number`},
		{",2,,", ",1.23457E+18,,", "lost digits"},
		{",2,,", `,"2,000",,`, "thousands"},
		{",2,,", ",2.000,,", "thousands"},
		{",2,,", ",,,", "row 3 cannot be resumed: it has no seed"},
		{",2,,", `,2",,`, "row 3"},
		{",0.0", ",inf0.0", "under seconds is not a number"},
		{"seed,", "", `row 1 cannot be resumed: the column "seed" is missing`},
		{"improvements", "improvements,notes", `the column "notes"`},
		{"problem", "name", "not the CSV of an experiment"},
	} {
		_, err := Restore("s.csv", []byte(strings.Replace(sheet, c.old, c.damaged, 1)))
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.damaged, err, c.want)
		}
	}
}

func FuzzRestore(f *testing.F) {
	f.Add(strings.Join(header(), ";") + "\r\n'1;adopt;2,0;NA;optimal;1,5\r\n")
	f.Fuzz(func(t *testing.T, stored string) {
		once, err := Restore("s.csv", []byte(stored))
		if err != nil {
			return
		}
		if twice, err := Restore("s.csv", once); err != nil || strings.Count(string(twice), "\n") != strings.Count(string(once), "\n") {
			t.Errorf("%q became %q, %v", once, twice, err)
		}
	})
}
