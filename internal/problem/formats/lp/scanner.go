package lp

import (
	"bytes"
	"strings"
)

type kind uint8

const (
	endOfText kind = iota
	word
	number
	sign
	// comparison has the text "<", ">" or "=", however the file spells it.
	comparison
	symbol
)

type token struct {
	kind kind
	text string
	line int
	// first says that it opens its line, and indented that space comes before it.
	first, indented bool
}

// scanner is a place in the text. A copy of it looks ahead.
type scanner struct {
	text     []byte
	at, line int
}

func (s *scanner) next() token {
	t := token{first: s.at == 0}
	for ; s.at < len(s.text) && (s.text[s.at] <= ' ' || s.text[s.at] == '\\'); s.at++ {
		switch s.text[s.at] {
		case '\n':
			s.line++
			t.first, t.indented = true, false
		case '\\':
			comment, _, _ := bytes.Cut(s.text[s.at:], []byte{'\n'})
			s.at += len(comment) - 1
		default:
			t.indented = true
		}
	}
	t.line = s.line
	if s.at == len(s.text) {
		return t
	}
	start := s.at
	t.kind = s.skipToken()
	t.text = string(s.text[start:s.at])
	if t.kind == comparison && len(t.text) > 1 {
		t.text = strings.Replace(t.text, "=", "", 1)
	}
	return t
}

func (s *scanner) skipToken() kind {
	const digits = "0123456789"
	switch {
	case bytes.HasPrefix(s.text[s.at:], []byte("->")):
		s.at += 2
		return symbol
	case s.skip("+-"):
		return sign
	case s.skip("<>"):
		s.skip("=")
		return comparison
	case s.skip("="):
		s.skip("<>=")
		return comparison
	case s.skip(":*^[]"):
		return symbol
	case !s.skip(digits + "."):
		s.skipName()
		return word
	}
	for s.skip(digits + ".") {
		continue
	}
	if exponent := *s; exponent.skip("eE") {
		exponent.skip("+-")
		for exponent.skip(digits) {
			*s = exponent
		}
	}
	return number
}

// skipName takes signs for part of a name only within square brackets, as in Gurobi's x[-1].
func (s *scanner) skipName() {
	for depth := 0; s.at < len(s.text); s.at++ {
		switch c := s.text[s.at]; {
		case c <= ' ' || strings.IndexByte(`\<>=:*^`, c) >= 0, depth == 0 && (c == '+' || c == '-' || c == ']'):
			return
		case c == '[':
			depth++
		case c == ']':
			depth--
		}
	}
}

// skip passes one byte, if it is among these.
func (s *scanner) skip(among string) bool {
	found := s.at < len(s.text) && strings.IndexByte(among, s.text[s.at]) >= 0
	if found {
		s.at++
	}
	return found
}
