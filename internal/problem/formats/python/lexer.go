package python

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/adopt/adopt/internal/problem/formats/limits"
)

type tokenKind uint8

const (
	endToken tokenKind = iota
	newlineToken
	indentToken
	dedentToken
	symbolToken // an operator, a bracket or a keyword
	nameToken
	numberToken
	stringToken
)

const tabWidth = 8

type token struct {
	kind tokenKind
	text string
	line int
	name *name // set by the parser where the token is a variable
}

func failAt(line int, format string, arguments ...any) {
	panic(&Error{Line: line, Cause: fmt.Sprintf(format, arguments...)})
}

type lexer struct {
	rest     string
	line     int
	brackets int
	indents  []int
	tokens   []token
}

func tokenize(text string) []token {
	l := lexer{rest: text, line: 1, tokens: make([]token, 0, min(len(text)/2+4, 256))}
	l.indentation()
	for l.rest != "" {
		l.next()
		if l.brackets+len(l.indents) > limits.Nesting {
			failAt(l.line, "%v", limits.Exceeded("the formula is nested too deeply", limits.Nesting))
		}
		if len(l.tokens) > limits.FormulaTokens {
			failAt(l.line, "%v", limits.Exceeded("too many words and symbols in the formula", limits.FormulaTokens))
		}
	}
	l.endLine()
	for range max(0, len(l.indents)-1) {
		l.emit(dedentToken, 0)
	}
	l.emit(endToken, 0)
	return l.tokens
}

func (l *lexer) emit(kind tokenKind, length int) {
	l.tokens = append(l.tokens, token{kind: kind, text: l.rest[:length], line: l.line})
	l.rest = l.rest[length:]
}

func (l *lexer) endLine() {
	if len(l.tokens) > 0 && l.tokens[len(l.tokens)-1].kind != newlineToken {
		l.emit(newlineToken, 0)
	}
}

func (l *lexer) next() {
	switch r, size := utf8.DecodeRuneInString(l.rest); {
	case r == '\n':
		l.rest = l.rest[1:]
		if l.brackets == 0 {
			l.endLine()
			l.indentation()
		}
		l.line++
	case unicode.IsSpace(r):
		l.rest = l.rest[size:]
	case r == '#':
		l.rest = l.rest[span(l.rest, func(r rune) bool { return r != '\n' }):]
	case strings.HasPrefix(l.rest, "\\\n"):
		l.rest, l.line = l.rest[2:], l.line+1
	case r == '\'' || r == '"':
		l.quoted()
	case isDigit(r) || r == '.' && len(l.rest) > 1 && isDigit(rune(l.rest[1])):
		l.emit(numberToken, numberLength(l.rest))
	case isNamePart(r):
		l.word()
	default:
		l.symbol(r)
	}
}

// indentation reads the start of a line. The first line's indentation is the margin.
func (l *lexer) indentation() {
	column := 0
	for ; l.rest != "" && (l.rest[0] == ' ' || l.rest[0] == '\t'); l.rest = l.rest[1:] {
		if column++; l.rest[0] == '\t' {
			column = (column + tabWidth - 1) / tabWidth * tabWidth
		}
	}
	switch {
	case l.rest == "" || l.rest[0] == '\n' || l.rest[0] == '#':
	case len(l.indents) == 0:
		l.indents = []int{column}
	case column > l.indents[len(l.indents)-1]:
		l.indents = append(l.indents, column)
		l.emit(indentToken, 0)
	case !slices.Contains(l.indents, column):
		failAt(l.line+1, "the indentation matches no line above")
	default:
		for column < l.indents[len(l.indents)-1] {
			l.indents = l.indents[:len(l.indents)-1]
			l.emit(dedentToken, 0)
		}
	}
}

func isDigit(r rune) bool { return r >= '0' && r <= '9' }

func isNamePart(r rune) bool {
	return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) || r >= utf8.RuneSelf && unicode.IsMark(r)
}

func span(text string, within func(rune) bool) int {
	return len(text) - len(strings.TrimLeftFunc(text, within))
}

// numberLength stops before a keyword that touches the number, as in "1if x else 2".
func numberLength(text string) int {
	if len(text) > 1 && text[0] == '0' && strings.ContainsRune("xXoObB", rune(text[1])) {
		return span(text, isNamePart)
	}
	length := span(text, func(r rune) bool { return isDigit(r) || r == '_' || r == '.' })
	if rest := text[length:]; len(rest) > 1 && (rest[0] == 'e' || rest[0] == 'E') {
		marker := 1
		if rest[1] == '+' || rest[1] == '-' {
			marker++
		}
		if digits := span(rest[marker:], isDigit); digits > 0 {
			length += marker + digits
		}
	}
	return length
}

func (l *lexer) word() {
	length := span(l.rest, isNamePart)
	switch word := l.rest[:length]; word {
	case "if", "elif", "else", "for", "while", "break", "continue", "pass", "return",
		"and", "or", "not", "in", "is", "True", "False", "None", "import", "from", "as", "lambda":
		l.emit(symbolToken, length)
	case "def", "class", "try", "except", "finally", "raise", "with",
		"global", "nonlocal", "del", "assert", "yield":
		failAt(l.line, "%q is not supported in a formula", word)
	default:
		if strings.HasPrefix(l.rest[length:], "'") || strings.HasPrefix(l.rest[length:], `"`) {
			failAt(l.line, "a string with the prefix %q is not supported", word)
		}
		l.emit(nameToken, length)
	}
}

func (l *lexer) symbol(r rune) {
	length := 1
	switch r {
	case '(', '[', '{':
		l.brackets++
	case ')', ']', '}':
		l.brackets = max(0, l.brackets-1)
	case ',', ':', ';', '.', '~':
	case '*', '/', '<', '>', '+', '-', '%', '&', '|', '^', '=', '!':
		if len(l.rest) > 1 && l.rest[1] == l.rest[0] && strings.ContainsRune("*/<>", r) {
			length++
		}
		if strings.HasPrefix(l.rest[length:], "=") {
			length++
		}
	default:
		failAt(l.line, "the character %q has no meaning in Python", r)
	}
	l.emit(symbolToken, length)
}

func (l *lexer) quoted() {
	quote := l.rest[:1]
	if triple := strings.Repeat(quote, 3); strings.HasPrefix(l.rest, triple) {
		quote = triple
	}
	var text strings.Builder
	rest := l.rest[len(quote):]
	for !strings.HasPrefix(rest, quote) {
		switch {
		case rest == "" || rest[0] == '\n' && len(quote) == 1:
			failAt(l.line, "a string has no closing quote")
		case strings.HasPrefix(rest, `\'`) || strings.HasPrefix(rest, `\"`):
			text.WriteByte(rest[1])
			rest = rest[2:]
		default:
			r, _, tail, err := strconv.UnquoteChar(rest, 0)
			if err != nil {
				failAt(l.line, "a string has a backslash escape that is not supported")
			}
			text.WriteRune(r)
			rest = tail
		}
	}
	l.tokens = append(l.tokens, token{kind: stringToken, text: text.String(), line: l.line})
	l.line += strings.Count(l.rest[:len(l.rest)-len(rest)], "\n")
	l.rest = rest[len(quote):]
}
