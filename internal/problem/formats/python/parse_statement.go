package python

import "strings"

func (p *parser) statementsUntil(end tokenKind) (body block) {
	for !p.acceptKind(end) {
		switch {
		case p.accept("if"):
			body = append(body, p.ifStatement())
		case p.sees("for") || p.sees("while"):
			body = append(body, p.loop())
		default:
			body = append(body, p.simpleLine()...)
		}
	}
	return body
}

func (p *parser) suite() block {
	p.expect(":")
	if !p.acceptKind(newlineToken) {
		return p.simpleLine()
	}
	if !p.acceptKind(indentToken) {
		p.unexpected("an indented block")
	}
	return p.statementsUntil(dedentToken)
}

func (p *parser) ifStatement() statement {
	s := ifStatement{condition: p.expression(), then: p.suite()}
	if p.accept("elif") {
		s.otherwise = block{p.ifStatement()}
	} else if p.accept("else") {
		s.otherwise = p.suite()
	}
	return s
}

func (p *parser) loop() statement {
	start, s := p.at, &loop{}
	if p.accept("while") {
		s.source = p.expression()
	} else {
		s.target = p.loopTarget()
		s.source = p.expressions()
		start = p.at // the source is evaluated only once
	}
	p.loops++
	s.body = p.suite()
	p.loops--
	s.steps = p.at - start
	if p.accept("else") {
		s.otherwise = p.suite()
	}
	return s
}

// loopTarget reads "for a, b in".
func (p *parser) loopTarget() target {
	p.expect("for")
	to := p.target(p.commaList(p.postfix))
	p.expect("in")
	return to
}

func (p *parser) simpleLine() (body block) {
	for {
		body = append(body, p.simpleStatement())
		separated := p.accept(";")
		if p.acceptKind(newlineToken) {
			return body
		}
		if !separated {
			p.unexpected("the end of the line")
		}
	}
}

func (p *parser) simpleStatement() statement {
	switch {
	case p.accept("pass"):
		return proceed
	case p.loops > 0 && p.accept("break"):
		return breakLoop
	case p.loops > 0 && p.accept("continue"):
		return continueLoop
	case p.accept("import"):
		return p.importModule()
	case p.accept("from"):
		return p.importMembers()
	case p.accept("return"):
		if p.atListEnd() {
			return returnStatement{constant(none())}
		}
		return returnStatement{p.expressions()}
	}
	s := assignment{value: p.expressions()}
	if symbol, ok := strings.CutSuffix(p.peek().text, "="); ok && p.peek().kind == symbolToken {
		if op, level := binaryOperator(symbol); level > 0 {
			p.at++
			return update{p.target(s.value), op, p.expressions()}
		}
	}
	for p.accept("=") {
		s.targets = append(s.targets, p.target(s.value))
		s.value = p.expressions()
	}
	return s
}

// target reinterprets an expression as something to assign to.
func (p *parser) target(e expression) target {
	switch e := e.(type) {
	case *name:
		e.assigned = true
		return e
	case *subscript:
		return e
	case *display:
		if e.kind == tupleKind || e.kind == listKind {
			for _, item := range e.items {
				p.target(item)
			}
			return e
		}
	}
	p.fail("Python syntax: only a name, an item or a tuple of them can be assigned to, and no name that is imported")
	return nil
}
