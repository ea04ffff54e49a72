package experiment

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
)

// leastRounded is where a spreadsheet begins to save a whole number with an exponent, and without its last digits.
const leastRounded = 1e11

var (
	errNoNumber = errors.New("is not a number")
	errNotWhole = errors.New("is not a whole number of 0 or more")
	errGrouped  = errors.New("may have a mark for thousands or for decimals: save numbers without grouping")
	errRounded  = errors.New("has lost digits: format the column as text")
)

// restoreCell undoes what a spreadsheet or a data frame does to a cell.
func restoreCell(column, cell string) (string, error) {
	isName := column == "problem" || column == "algorithm"
	isMissing := slices.Contains([]string{"", "NA", "NaN", "nan", "#N/A"}, strings.TrimSpace(cell))
	if isMissing && !isName {
		return "", nil
	}
	cell = strings.TrimPrefix(cell, "'")
	switch column {
	case "problem", "algorithm", "settings", "status", "error", improvementsColumn:
		return asText(cell), nil
	case "cost", "lower_bound", "upper_bound", "seconds":
		return restoreDecimal(strings.TrimSpace(cell))
	}
	return restoreWhole(strings.TrimSpace(cell), column == "seed")
}

// mayBeGrouped is true of "1,000" and "12.345", for the mark that they have.
func mayBeGrouped(cell, mark string) bool {
	before, after, _ := strings.Cut(strings.TrimPrefix(cell, "-"), mark)
	return len(after) == 3 && len(before) <= 3 && !strings.HasPrefix(before, "0")
}

func restoreDecimal(cell string) (string, error) {
	if mayBeGrouped(cell, ",") {
		return "", errGrouped
	}
	cell = strings.Replace(cell, ",", ".", 1)
	_, err := strconv.ParseFloat(cell, 64)
	if errors.Is(err, strconv.ErrSyntax) || strings.Trim(cell, "0123456789+-.eE") != "" {
		return "", errNoNumber
	}
	return cell, nil
}

// restoreWhole refuses what may have been rounded only if it must be exact.
func restoreWhole(cell string, exact bool) (string, error) {
	if mayBeGrouped(cell, ".") {
		return "", errGrouped
	}
	cell, err := restoreDecimal(cell)
	if err != nil {
		return "", err
	}
	digits, fraction, _ := strings.Cut(cell, ".")
	if n, err := strconv.ParseUint(digits, 10, 64); err == nil && strings.Trim(fraction, "0") == "" {
		return strconv.FormatUint(n, 10), nil
	}
	value, err := strconv.ParseFloat(cell, 64)
	switch {
	case err != nil || value < 0 || value != math.Trunc(value):
		return "", errNotWhole
	case exact && value >= leastRounded:
		return "", errRounded
	}
	return strconv.FormatFloat(value, 'f', 0, 64), nil
}
