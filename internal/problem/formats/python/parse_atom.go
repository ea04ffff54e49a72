package python

import (
	"errors"
	"math/big"
	"strconv"
	"strings"

	"github.com/adopt/adopt/internal/problem/formats/limits"
)

func (p *parser) atom() expression {
	switch t := p.peek(); {
	case t.kind == numberToken:
		return p.number()
	case t.kind == stringToken:
		var text strings.Builder
		for ; p.peek().kind == stringToken; p.at++ {
			text.WriteString(p.peek().text)
		}
		return constant(str(text.String()))
	case p.acceptKind(nameToken):
		return p.nameOrCall(t)
	case p.accept("True"), p.accept("False"):
		return constant(boolean(t.text == "True"))
	case p.accept("None"):
		return constant(none())
	case p.accept("("):
		return p.parenthesised()
	case p.accept("["):
		return p.list()
	case p.accept("{"):
		return p.braces()
	case p.sees("lambda"):
		p.fail("lambda is supported only as a key, and as the function of map() or filter()")
	}
	p.unexpected("a value")
	return nil
}

func (p *parser) number() expression {
	text := p.peek().text
	n, err := strconv.ParseInt(text, 0, 64)
	value := integer(n)
	switch digits := strings.Trim(text, "0123456789_") == ""; {
	case digits && text[0] == '0' && strings.Trim(text, "0_") != "":
		p.fail("Python syntax: the number %s cannot start with 0", text)
	case !digits && !strings.ContainsAny(text, "xXoObB"):
		var f float64
		if f, err = strconv.ParseFloat(strings.ReplaceAll(text, "_", ""), 64); errors.Is(err, strconv.ErrRange) {
			err = nil // 1e999 is infinity in Python too
		}
		value = float(f)
	case errors.Is(err, strconv.ErrRange):
		value = p.wideNumber(text)
		err = nil
	}
	if err != nil {
		p.fail("Python syntax: %q is not a number", text)
	}
	p.at++
	return constant(value)
}

func (p *parser) wideNumber(text string) Value {
	const longest = 2 * limits.IntegerBits // in binary, with an underscore after each digit
	n, ok := new(big.Int).SetString(text[:min(len(text), longest)], 0)
	if !ok || len(text) > longest || n.BitLen() > limits.IntegerBits {
		p.fail("%.40s is not an integer of at most %d bits; float('inf') forbids a combination", text, limits.IntegerBits)
	}
	return fromBig(n)
}

func (p *parser) nameOrCall(t *token) expression {
	if member, isImported := p.importedMember(t.text); isImported {
		return p.mathValue(member)
	}
	if !p.sees("(") {
		return p.variable(t)
	}
	b := builtinNamed(t.text)
	if b.run == nil {
		p.fail("the function %s() is not supported", t.text)
	}
	return p.call(t.text, b, nil)
}

// variable records a use of the name in a token.
func (p *parser) variable(t *token) *name {
	if _, isImported := p.imported[t.text]; isImported {
		p.fail("%s is imported, so it cannot name a variable too", t.text)
	}
	t.name = &name{text: t.text}
	p.names = append(p.names, t.name)
	return t.name
}

func (p *parser) parenthesised() expression {
	if p.accept(")") {
		return &display{kind: tupleKind}
	}
	start := p.mark()
	e := p.expressions()
	if p.sees("for") {
		e = p.comprehension(iteratorKind, start, e)
	}
	p.expect(")")
	return e
}

func (p *parser) list() expression {
	if p.accept("]") {
		return &display{kind: listKind}
	}
	start := p.mark()
	return p.collection(listKind, start, p.expression(), p.expression, "]")
}

func (p *parser) braces() expression {
	if p.accept("}") {
		return &display{kind: dictKind}
	}
	start := p.mark()
	first := p.expression()
	if !p.sees(":") {
		return p.collection(setKind, start, first, p.expression, "}")
	}
	entry := func(key expression) expression {
		p.expect(":")
		return &display{tupleKind, []expression{key, p.expression()}}
	}
	return p.collection(dictKind, start, entry(first), func() expression { return entry(p.expression()) }, "}")
}

func (p *parser) collection(k kind, start mark, first expression, item func() expression, closing string) (e expression) {
	if p.sees("for") {
		e = p.comprehension(k, start, first)
	} else {
		e = &display{k, p.moreItems([]expression{first}, item)}
	}
	p.expect(closing)
	return e
}

// mark is a place in the text, as counts of tokens and of names.
type mark struct{ tokens, names int }

func (p *parser) mark() mark { return mark{p.at, len(p.names)} }

// comprehension reads the clauses after an element that began at start.
func (p *parser) comprehension(k kind, start mark, element expression) expression {
	c := &comprehension{kind: k, element: element}
	var outerFrom, outerTo int // the first source is evaluated once, outside the comprehension's scope
	for p.sees("for") || p.sees("if") {
		var next clause
		if !p.accept("if") {
			next.target = p.loopTarget()
		}
		from := p.mark()
		next.source = p.disjunction()
		if c.clauses == nil {
			outerFrom, outerTo = from.names, len(p.names)
			c.steps -= p.at - from.tokens
		}
		c.clauses = append(c.clauses, next)
	}
	c.steps += p.at - start.tokens
	p.closeScope(start, outerFrom, outerTo)
	return c
}

// closeScope makes the names that are assigned since start local to that text, but for the uses from outerFrom to outerTo.
func (p *parser) closeScope(start mark, outerFrom, outerTo int) {
	bound := map[string]bool{}
	for _, n := range p.names[start.names:] {
		bound[n.text] = bound[n.text] || n.assigned && n.scope == 0
	}
	p.scopes++
	for i := start.names; i < len(p.names); i++ {
		if n := p.names[i]; bound[n.text] && n.scope == 0 && (i < outerFrom || i >= outerTo) {
			n.scope = p.scopes
		}
	}
}
