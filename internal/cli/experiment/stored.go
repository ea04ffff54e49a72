package experiment

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/adopt/adopt/internal/problem/model"
)

const notASheet = "this is not the CSV of an experiment, so it cannot be resumed: choose another output"

// Restore returns a stored sheet as this version would have written it. An earlier one, or a spreadsheet, may have saved it.
func Restore(path string, stored []byte) ([]byte, error) {
	records, err := parseSheet(path, stored)
	if err != nil {
		return nil, err
	}
	return encode(records), nil
}

func encode(records [][]string) []byte {
	var text bytes.Buffer
	_ = csv.NewWriter(&text).WriteAll(records) // a buffer cannot fail
	return text.Bytes()
}

// parseSheet returns the header and the rows, with the columns and spellings that Row.record gives.
func parseSheet(path string, stored []byte) ([][]string, error) {
	text := decode(stored)
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma = separatorOf(text)
	reader.FieldsPerRecord = -1
	columns, err := reader.Read()
	if err == nil && strings.HasPrefix(columns[0], "sep=") { // a hint for Excel
		columns, err = reader.Read()
	}
	if err != nil || !slices.Contains(columns, "problem") || !slices.Contains(columns, "algorithm") {
		return nil, &model.InputError{File: path, Cause: notASheet}
	}
	refusal := func(row int, cause error) error {
		return &model.InputError{File: path, Line: row, Cause: fmt.Sprintf("row %d cannot be resumed: %v", row, cause)}
	}
	if err := checkColumns(columns); err != nil {
		return nil, refusal(1, err)
	}
	records := [][]string{header()}
	for {
		start := reader.InputOffset()
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return records, nil
		}
		// A kill can cut the last row short, but some spreadsheets leave a whole one without its line end too.
		unended := !strings.Contains(strings.TrimLeft(text[start:], "\n"), "\n")
		if syntax, ok := errors.AsType[*csv.ParseError](err); ok && !unended {
			return nil, refusal(syntax.StartLine, syntax.Err)
		}
		if err != nil || unended && len(cells) < len(columns) {
			return records, nil
		}
		if strings.TrimSpace(strings.Join(cells, "")) == "" {
			continue
		}
		record, err := restoreRow(columns, cells)
		if err != nil {
			row, _ := reader.FieldPos(0)
			return nil, refusal(row, err)
		}
		if !unended || !slices.Contains(columns, improvementsColumn) || curveIsWhole(record) {
			records = append(records, record)
		}
	}
}

// decode returns UTF-8 with "\n" line ends. A sheet as adopt writes it keeps its bytes, as a file's name may be no UTF-8.
func decode(stored []byte) string {
	firstLine, _, _ := bytes.Cut(stored, []byte("\n"))
	isOwn := strings.HasPrefix(strings.Join(header(), ","), string(firstLine))
	unmarked := encoding.Nop
	if !isOwn && !utf8.Valid(stored) {
		unmarked = charmap.Windows1252
	}
	text, _, _ := transform.Bytes(unicode.BOMOverride(unmarked.NewDecoder()), stored) // these replace what they cannot decode
	return strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(text))
}

func separatorOf(text string) rune {
	if at := strings.IndexAny(text, ",;\t"); at >= 0 {
		return rune(text[at])
	}
	return ','
}

// checkColumns takes them in any order. It refuses one that would be lost when the sheet is written again.
func checkColumns(columns []string) error {
	for i, column := range columns {
		switch {
		case column == "":
		case !slices.Contains(header(), column):
			return fmt.Errorf("the column %q is not one of an experiment: keep it in a copy", column)
		case slices.Contains(columns[:i], column):
			return fmt.Errorf("the column %q is there twice", column)
		}
	}
	for _, column := range header() {
		if column != improvementsColumn && !slices.Contains(columns, column) { // which the first release did not have
			return fmt.Errorf("the column %q is missing", column)
		}
	}
	return nil
}

func restoreRow(columns, cells []string) ([]string, error) {
	own := header()
	record := make([]string, len(own))
	for i, cell := range cells {
		if i >= len(columns) || columns[i] == "" {
			if cell != "" {
				return nil, fmt.Errorf("%q stands in a column without a name", cell)
			}
			continue
		}
		restored, err := restoreCell(columns[i], cell)
		if err != nil {
			return nil, fmt.Errorf("%q under %s %w", cell, columns[i], err)
		}
		record[slices.Index(own, columns[i])] = restored
	}
	for _, column := range []string{"problem", "algorithm", "seed", "status"} {
		if record[slices.Index(own, column)] == "" {
			return nil, fmt.Errorf("it has no %s", column)
		}
	}
	return record, nil
}

// curveIsWhole reports whether a record's improvements reach its cost, as they do unless they are cut short.
func curveIsWhole(record []string) bool {
	cost := record[slices.Index(header(), "cost")]
	return cost == "" || strings.HasSuffix(record[len(record)-1], ":"+cost)
}
