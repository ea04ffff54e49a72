package config

import (
	"errors"
	"strconv"
	"strings"
)

// Bytes is an amount of memory.
type Bytes int64

const unitLetters = "KMGT"

// MarshalText writes the amount in the largest binary unit that divides it.
func (b Bytes) MarshalText() ([]byte, error) {
	unit := ""
	for i := 0; i < len(unitLetters) && b != 0 && b%1024 == 0; i++ {
		b, unit = b/1024, unitLetters[i:i+1]+"iB"
	}
	return []byte(strconv.FormatInt(int64(b), 10) + unit), nil
}

// UnmarshalText reads "256MiB", "1.5G" (binary units), "500MB" (decimal) or a plain number of bytes.
func (b *Bytes) UnmarshalText(text []byte) error {
	spelt := strings.ToUpper(strings.TrimSpace(string(text)))
	number := strings.TrimRight(spelt, unitLetters+"IB")
	amount, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if unit := spelt[len(number):]; unit != "" && unit != "B" {
		power := strings.IndexByte(unitLetters, unit[0]) + 1
		base := map[string]float64{"": 1024, "I": 1024, "IB": 1024, "B": 1000}[unit[1:]]
		if power == 0 || base == 0 {
			amount = -1
		}
		for range power {
			amount *= max(base, 1)
		}
	}
	if inRange := amount >= 0 && amount < 1<<60; err != nil || !inRange {
		return errors.New("give a size such as 256MiB or 2GiB, or 0")
	}
	*b = Bytes(amount)
	return nil
}
