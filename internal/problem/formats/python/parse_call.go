package python

import "slices"

// call reads the arguments of a function, or of a method after its receiver.
func (p *parser) call(function string, b builtin, receiver []expression) expression {
	p.expect("(")
	var arguments []expression
	keywords := map[string]expression{}
	for !p.accept(")") {
		switch {
		case p.seesKeyword():
			p.keywordArgument(function, b, keywords)
		case len(keywords) > 0:
			p.fail("Python syntax: in %s(), an argument without a keyword follows one with a keyword", function)
		case len(arguments) == 0 && b.takesFunction:
			arguments = append(arguments, p.function())
		default:
			arguments = append(arguments, p.argument())
		}
		if !p.sees(")") {
			p.expect(",")
		}
	}
	for place, keyword := range b.names {
		value, given := keywords[keyword]
		if !given {
			continue
		}
		if place != len(arguments) {
			p.fail("%s() gets %s twice, or lacks an argument before it", function, keyword)
		}
		arguments = append(arguments, value)
	}
	b.checkCount(function, len(arguments), p.peek().line)
	for _, option := range b.options {
		value, given := keywords[option]
		if !given {
			value = constant{}
		}
		arguments = append(arguments, value)
	}
	return &call{function: function, builtin: b.run, arguments: append(receiver, arguments...)}
}

func (p *parser) argument() expression {
	start := p.mark()
	argument := p.expression()
	if p.sees("for") {
		return p.comprehension(iteratorKind, start, argument)
	}
	return argument
}

func (p *parser) seesKeyword() bool {
	if p.peek().kind != nameToken {
		return false
	}
	next := p.tokens[p.at+1] // a name is never the last token
	return next.kind == symbolToken && next.text == "="
}

func (p *parser) keywordArgument(function string, b builtin, keywords map[string]expression) {
	keyword := p.word()
	p.expect("=")
	switch {
	case !slices.Contains(b.names, keyword) && !slices.Contains(b.options, keyword):
		p.fail("the keyword argument %s of %s() is not supported", keyword, function)
	case keywords[keyword] != nil:
		p.fail("Python syntax: %s() gets %s twice", function, keyword)
	case keyword == "key":
		keywords[keyword] = p.function()
	default:
		keywords[keyword] = p.expression()
	}
}

// word reads a name that is no variable.
func (p *parser) word() string {
	text := p.peek().text
	if !p.acceptKind(nameToken) {
		p.unexpected("a name")
	}
	return text
}

// function reads an argument that is to be called. Functions are values nowhere else, so none can call itself.
func (p *parser) function() expression {
	if p.accept("None") {
		return constant(none())
	}
	if p.accept("lambda") {
		return p.lambda()
	}
	t := p.peek()
	function := p.word()
	b := builtinNamed(function)
	if member, isImported := p.importedMember(function); isImported {
		b = p.mathFunction(member)
	} else if p.accept(".") {
		return p.boundMethod(t)
	}
	if b.run == nil || b.takesFunction {
		p.fail("%s cannot be passed as a function", function)
	}
	return constant(b.asValue(function))
}

// boundMethod reads the rest of a function such as costs.get.
func (p *parser) boundMethod(receiver *token) expression {
	method := p.word()
	b := methodNamed(method)
	if b.run == nil {
		p.failOnAttribute(receiver.text, method)
	}
	bind := func(_ *frame, arguments []Value) Value { return b.asValue(method, arguments[0]) }
	return &call{builtin: bind, arguments: []expression{p.variable(receiver)}}
}

func (p *parser) lambda() expression {
	start, l := p.mark(), &lambda{}
	for !p.accept(":") {
		t := p.peek()
		p.word()
		parameter := p.variable(t)
		parameter.assigned = true
		l.parameters = append(l.parameters, parameter)
		if !p.sees(":") {
			p.expect(",")
		}
	}
	l.body = p.expression()
	l.steps = p.at - start.tokens
	p.closeScope(start, 0, 0)
	return l
}
