// Package linear holds an integer programme as LP and MPS files state it, and turns it into a problem and back.
package linear

import (
	"fmt"
	"math"
)

// Program is a mixed integer programme. Each of its numbers stands for the shortest decimal that reads as that double.
type Program struct {
	Name     string
	Maximize bool
	// Objective names the objective's row, and Constant is added to it.
	Objective string
	Constant  float64
	Columns   []Column
	Rows      []Row

	indexes map[string]int
}

// Column is one unknown. Its bounds may be infinite.
type Column struct {
	Name         string
	Cost         float64
	Lower, Upper float64
	Integer      bool
	// Line is where a file first mentions it.
	Line int
}

// Row keeps the total of its entries within limits, which may be infinite.
type Row struct {
	Name         string
	Entries      []Entry
	Lower, Upper float64
	Line         int
}

// Entry is a weight times a column. Several on one column add up.
type Entry struct {
	Column int
	Weight float64
}

// Find returns the index of a column that has been mentioned.
func (p *Program) Find(name string) (int, bool) {
	index, found := p.indexes[name]
	return index, found
}

// Mention returns the index of a column. A new one is continuous, and not negative.
func (p *Program) Mention(name string, line int) int {
	if index, found := p.indexes[name]; found {
		return index
	}
	if p.indexes == nil {
		p.indexes = map[string]int{}
	}
	p.indexes[name] = len(p.Columns)
	p.Columns = append(p.Columns, Column{Name: name, Upper: math.Inf(1), Line: line})
	return len(p.Columns) - 1
}

// IsBinary reports whether the column is 0 or 1.
func (c *Column) IsBinary() bool { return c.Integer && c.Lower == 0 && c.Upper == 1 }

// Unsupported words the refusal of something that is more than a linear row or a bounded integer.
func Unsupported(what string) error {
	return fmt.Errorf("%s: only linear rows on bounded integer columns are supported", what)
}
