package python

// The levels of the binary operators, loosest first.
const (
	orLevel = iota + 1
	xorLevel
	andLevel
	shiftLevel
	sumLevel
	productLevel
	powerLevel
)

func binaryOperator(symbol string) (op operator, level int) {
	switch symbol {
	case "|":
		return bitOr, orLevel
	case "^":
		return bitXor, xorLevel
	case "&":
		return bitAnd, andLevel
	case "<<":
		return shiftLeft, shiftLevel
	case ">>":
		return shiftRight, shiftLevel
	case "+":
		return add, sumLevel
	case "-":
		return subtract, sumLevel
	case "*":
		return multiply, productLevel
	case "/":
		return divide, productLevel
	case "//":
		return floorDivide, productLevel
	case "%":
		return modulo, productLevel
	case "**":
		return power, powerLevel
	}
	return 0, 0
}

// expressions reads an expression, or a tuple without its brackets.
func (p *parser) expressions() expression { return p.commaList(p.expression) }

func (p *parser) commaList(item func() expression) expression {
	first := item()
	if !p.sees(",") {
		return first
	}
	return &display{tupleKind, p.moreItems([]expression{first}, item)}
}

func (p *parser) moreItems(items []expression, item func() expression) []expression {
	for p.accept(",") && !p.atListEnd() {
		items = append(items, item())
	}
	return items
}

func (p *parser) atListEnd() bool {
	return p.peek().kind <= newlineToken ||
		p.sees(")") || p.sees("]") || p.sees("}") || p.sees("=") || p.sees(";") || p.sees(":") || p.sees("in")
}

func (p *parser) expression() expression {
	then := p.disjunction()
	if !p.accept("if") {
		return then
	}
	condition := p.disjunction()
	p.expect("else")
	return &conditional{condition, then, p.expression()}
}

func (p *parser) disjunction() expression {
	left := p.conjunction()
	for p.accept("or") {
		left = &shortCircuit{left, p.conjunction(), true}
	}
	return left
}

func (p *parser) conjunction() expression {
	left := p.negation()
	for p.accept("and") {
		left = &shortCircuit{left, p.negation(), false}
	}
	return left
}

func (p *parser) negation() expression {
	if p.accept("not") {
		return &unary{"not", logicalNot, p.negation()}
	}
	chain := comparison{first: p.binary(orLevel)}
	for relation := p.relation(); relation != 0; relation = p.relation() {
		chain.links = append(chain.links, link{relation, p.binary(orLevel)})
	}
	if chain.links == nil {
		return chain.first
	}
	return new(chain)
}

func (p *parser) relation() relation {
	switch {
	case p.accept("=="):
		return equalTo
	case p.accept("!="):
		return notEqualTo
	case p.accept("<"):
		return below
	case p.accept("<="):
		return atMost
	case p.accept(">"):
		return above
	case p.accept(">="):
		return atLeast
	case p.accept("in"):
		return memberOf
	case p.accept("not"):
		p.expect("in")
		return notMemberOf
	case p.accept("is"):
		if p.accept("not") {
			return notSameAs
		}
		return sameAs
	}
	return 0
}

func (p *parser) binary(loosest int) expression {
	left := p.factor()
	for p.peek().kind == symbolToken {
		op, level := binaryOperator(p.peek().text)
		if level < loosest {
			break
		}
		p.at++
		left = &binary{op, left, p.binary(level + 1)}
	}
	return left
}

// factor binds ** tighter than a sign on its left and looser than one on its right: -2**-1 is -(2**(-1)).
func (p *parser) factor() expression {
	switch {
	case p.accept("-"):
		return &unary{"-", negate, p.factor()}
	case p.accept("+"):
		return &unary{"+", positive, p.factor()}
	case p.accept("~"):
		return &unary{"~", invert, p.factor()}
	}
	base := p.postfix()
	if p.accept("**") {
		return &binary{power, base, p.factor()}
	}
	return base
}

func (p *parser) postfix() expression {
	e := p.atom()
	for {
		switch {
		case p.accept("["):
			e = p.subscript(e)
		case p.accept("."):
			e = p.method(e)
		default:
			return e
		}
	}
}

func (p *parser) subscript(container expression) expression {
	var bounds []expression
	for len(bounds) == 0 || len(bounds) < 3 && p.accept(":") {
		if p.sees(":") || len(bounds) > 0 && p.sees("]") {
			bounds = append(bounds, constant(none()))
		} else {
			bounds = append(bounds, p.expressions())
		}
	}
	p.expect("]")
	if len(bounds) == 1 {
		return &subscript{container, bounds[0]}
	}
	return &call{function: "[:]", builtin: slice, arguments: append([]expression{container}, bounds...)}
}

func (p *parser) method(receiver expression) expression {
	t := p.peek()
	b := methodNamed(t.text)
	if t.kind != nameToken || b.run == nil {
		owner := ""
		if n, ok := receiver.(*name); ok {
			owner = n.text
		}
		p.failOnAttribute(owner, t.text)
	}
	p.at++
	return p.call(t.text, b, []expression{receiver})
}

func (p *parser) failOnAttribute(owner, attribute string) {
	if owner == "math" {
		p.fail(`math.%s needs the line "import math" above it, and then a return statement`, attribute)
	}
	p.fail("%q is not supported: formulas have few methods, and no module but math", owner+"."+attribute)
}
