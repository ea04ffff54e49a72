package wcsp

import (
	"bytes"
	"errors"
	"strconv"

	"github.com/adopt/adopt/internal/problem/formats/source"
	"github.com/adopt/adopt/internal/problem/model"
)

// safeDigits is how many digits always fit in an int64.
const safeDigits = 18

// scanner splits the text on white space. Its first error sticks, and later reads give 0, so loops check once a round.
type scanner struct {
	file *source.File
	text []byte
	at   int
	err  error

	// A line number that is known, so that many warnings do not each count from the start.
	countedTo, lineEnds int
}

// fail records a fault in the token that was read last.
func (s *scanner) fail(format string, arguments ...any) {
	if s.err == nil {
		s.err = s.file.Errorf(s.file.LineAt(len(bytes.TrimRight(s.text[:s.at], " \t\n"))), format, arguments...)
	}
	s.at = len(s.text)
}

// warn reports on the token that was read last.
func (s *scanner) warn(format string, arguments ...any) { s.file.Warnf(s.line(), format, arguments...) }

// line returns that of the token that was read last.
func (s *scanner) line() int {
	s.lineEnds += bytes.Count(s.text[s.countedTo:s.at], []byte{'\n'})
	s.countedTo = s.at
	return s.lineEnds + 1
}

// word returns the next token, or nothing at the end. Comments run from "#" to the end of the line.
func (s *scanner) word() []byte {
	for s.at < len(s.text) && (s.text[s.at] <= ' ' || s.text[s.at] == '#') {
		if s.text[s.at] == '#' {
			comment, _, _ := bytes.Cut(s.text[s.at:], []byte{'\n'})
			s.at += len(comment)
		} else {
			s.at++
		}
	}
	start := s.at
	for s.at < len(s.text) && s.text[s.at] > ' ' {
		s.at++
	}
	return s.text[start:s.at]
}

// peek returns the next token and leaves it unread.
func (s *scanner) peek() []byte {
	ahead := *s
	return ahead.word()
}

// digits reads the next token if it is a short run of digits, as nearly all of a file's are.
func (s *scanner) digits() (n int64, ok bool) {
	text, at := s.text, s.at
	for at < len(text) && text[at] <= ' ' {
		at++
	}
	start := at
	for at < len(text) && text[at]-'0' <= 9 {
		n = n*10 + int64(text[at]-'0')
		at++
	}
	if at > start && at-start <= safeDigits && (at == len(text) || text[at] <= ' ') {
		s.at = at
		return n, true
	}
	return 0, false
}

// number reads a cost, which may have decimals.
func (s *scanner) number(what string) model.Cost {
	if n, ok := s.digits(); ok {
		return model.IntCost(n)
	}
	cost, err := model.ParseCost(string(s.peek()))
	if err != nil {
		return model.IntCost(s.unusualInteger(what, "a number")) // for its account of the fault
	}
	s.word()
	return cost
}

func (s *scanner) integer(what string) int64 {
	if n, ok := s.digits(); ok {
		return n
	}
	return s.unusualInteger(what, "a whole number")
}

func (s *scanner) unusualInteger(what, kind string) int64 {
	word := s.word()
	n, err := strconv.ParseInt(string(word), 10, 64)
	switch {
	case err == nil:
		return n
	case len(word) == 0:
		s.fail("the file ends where %s should be: it is cut short, or a count in it is too large", what)
	case errors.Is(err, strconv.ErrRange):
		s.fail("%s overflows 64 bits: %s", what, source.Quote(word))
	default:
		s.fail("expected %s, %s, but found %s", what, kind, source.Quote(word))
	}
	return 0
}

// natural reads a number that cannot be negative.
func (s *scanner) natural(what string) int64 {
	n := s.integer(what)
	if n < 0 {
		s.fail("%s cannot be negative, but is %d", what, n)
		return 0
	}
	return n
}

// room caps a count that the file promises by what the rest of it could hold.
func (s *scanner) room(count int64, bytesEach int) int {
	return int(min(count, int64((len(s.text)-s.at)/bytesEach+1)))
}
