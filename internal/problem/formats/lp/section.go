package lp

import (
	"strings"

	"github.com/adopt/adopt/internal/problem/formats/source"
)

type section uint8

const (
	noSection section = iota
	minimize
	maximize
	rows
	bounds
	generals
	binaries
	semicontinuous
	orderedSets
	generalConstraints
	end
)

func sectionCalled(keyword string) section {
	switch strings.ToLower(keyword) {
	case "minimize", "minimise", "minimum", "min":
		return minimize
	case "maximize", "maximise", "maximum", "max":
		return maximize
	case "subject to", "such that", "st", "s.t.", "st.", "lazy constraints":
		return rows
	case "bounds", "bound":
		return bounds
	case "generals", "general", "gen", "integers", "integer", "int":
		return generals
	case "binaries", "binary", "bin":
		return binaries
	case "semi-continuous", "semis", "semi":
		return semicontinuous
	case "sos":
		return orderedSets
	case "general constraints":
		return generalConstraints
	case "end":
		return end
	}
	return noSection
}

// Recognise reports whether the first line that is no comment opens an LP file.
func Recognise(line []byte) bool {
	s := scanner{text: line}
	opening := sectionCalled(s.next().text)
	return (opening == minimize || opening == maximize) && s.next().text != ":"
}

// heading returns the section that starts at the token in hand, if one does, and the place after its keyword.
func (r *reader) heading() (section, scanner) {
	if r.token.kind != word || !r.token.first {
		return noSection, r.scanner
	}
	ahead := r.scanner
	second := ahead.next()
	if second.kind == word && !second.first {
		if found := sectionCalled(r.token.text + " " + second.text); found != noSection {
			return found, ahead
		}
	}
	found := sectionCalled(r.token.text)
	if found == semicontinuous && second.text == "-" && strings.EqualFold(ahead.next().text, "continuous") {
		return found, ahead
	}
	isName := !second.first && (second.text == ":" || second.kind == comparison)
	if found == noSection || isName {
		return noSection, r.scanner
	}
	if _, isColumn := r.Find(r.token.text); !isColumn || found == end && second.kind == endOfText {
		return found, r.scanner
	}
	if !r.token.indented {
		r.fail("%s is both a column and a keyword: rename the column", source.Quote(r.token.text))
	}
	return noSection, r.scanner
}

// inSection reports whether the section has more to read.
func (r *reader) inSection() bool {
	next, _ := r.heading()
	return r.err == nil && r.token.kind != endOfText && next == noSection
}
