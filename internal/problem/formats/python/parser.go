package python

import (
	"slices"
	"strconv"
)

type parser struct {
	tokens []token
	at     int
	names  []*name // every use of a variable, in the order of the text
	loops  int     // around the statement in hand
	scopes int     // comprehensions and lambdas so far
	// imported maps a name to the member of math that it stands for.
	imported map[string]string
}

func (p *parser) peek() *token { return &p.tokens[p.at] }

func (p *parser) sees(symbol string) bool {
	return p.peek().kind == symbolToken && p.peek().text == symbol
}

func (p *parser) accept(symbol string) bool {
	if !p.sees(symbol) {
		return false
	}
	p.at++
	return true
}

func (p *parser) acceptKind(kind tokenKind) bool {
	if p.peek().kind != kind {
		return false
	}
	p.at++
	return true
}

func (p *parser) expect(symbol string) {
	if !p.accept(symbol) {
		p.unexpected(strconv.Quote(symbol))
	}
}

func (p *parser) fail(format string, arguments ...any) { failAt(p.peek().line, format, arguments...) }

func (p *parser) unexpected(wanted string) {
	found := strconv.Quote(p.peek().text)
	switch p.peek().kind {
	case endToken, dedentToken:
		found = "the end"
	case newlineToken:
		found = "the end of the line"
	case indentToken:
		found = "a deeper indentation"
	default:
	}
	p.fail("Python syntax: expected %s, but found %s", wanted, found)
}

func (p *parser) program() block {
	if slices.ContainsFunc(p.tokens, func(t token) bool { return t.kind == symbolToken && t.text == "return" }) {
		return p.statementsUntil(endToken)
	}
	// A lone expression may wrap over lines, as YAML lets it.
	p.tokens = slices.DeleteFunc(p.tokens, func(t token) bool { return t.kind >= newlineToken && t.kind <= dedentToken })
	value := p.expressions()
	for p.accept(";") {
	}
	if p.peek().kind != endToken {
		p.unexpected("the end of the expression (a function body needs a return statement)")
	}
	return block{returnStatement{value}}
}

// resolve numbers the variables, the free ones first. A name that is assigned anywhere is local throughout.
func (p *parser) resolve() (free []string, slots []Value) {
	type variable struct {
		text  string
		scope int
	}
	local, numbers := map[variable]bool{}, map[variable]int{}
	for _, n := range p.names {
		if n.assigned {
			local[variable{n.text, n.scope}] = true
		}
	}
	for _, wantLocal := range []bool{false, true} {
		for _, n := range p.names {
			key := variable{n.text, n.scope}
			if local[key] != wantLocal {
				continue
			}
			if _, seen := numbers[key]; !seen {
				numbers[key] = len(numbers)
				if !wantLocal {
					free = append(free, n.text)
				}
			}
			n.slot = numbers[key]
		}
	}
	return free, make([]Value, len(numbers))
}
