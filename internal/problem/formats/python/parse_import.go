package python

import "slices"

// wholeModule stands for math itself among the members that a name may be bound to.
const wholeModule = ""

// importModule reads the rest of "import math as m". Imports are bound as they are parsed, and do nothing when run.
func (p *parser) importModule() statement {
	for more := true; more; more = p.accept(",") {
		p.bindImport(p.moduleName(), wholeModule)
	}
	return proceed
}

// importMembers reads the rest of "from math import sqrt, pi as p".
func (p *parser) importMembers() statement {
	p.moduleName()
	p.expect("import")
	bracketed := p.accept("(")
	for more := true; more; more = p.accept(",") && !p.sees(")") {
		member := p.word()
		if _, isConstant := mathConstant(member); !isConstant {
			p.mathFunction(member)
		}
		p.bindImport(member, member)
	}
	if bracketed {
		p.expect(")")
	}
	return proceed
}

func (p *parser) moduleName() string {
	module := p.word()
	if module != "math" {
		p.fail("import of %s is not supported: a formula may import only math", module)
	}
	return module
}

func (p *parser) bindImport(local, member string) {
	if p.accept("as") {
		local = p.word()
	}
	earlier, isImported := p.imported[local]
	if isImported && earlier != member || slices.ContainsFunc(p.names, func(n *name) bool { return n.text == local }) {
		p.fail("%s has another meaning before it is imported", local)
	}
	p.imported[local] = member
}

// importedMember returns the member of math that a name stands for. After the module's name, it reads the member's.
func (p *parser) importedMember(local string) (member string, isImported bool) {
	member, isImported = p.imported[local]
	if isImported && member == wholeModule {
		p.expect(".")
		member = p.word()
	}
	return member, isImported
}

func (p *parser) mathValue(member string) expression {
	if value, isConstant := mathConstant(member); isConstant {
		return constant(float(value))
	}
	return p.call("math."+member, p.mathFunction(member), nil)
}

func (p *parser) mathFunction(member string) builtin {
	b := mathFunctionNamed(member)
	if b.run == nil {
		p.fail("the function math.%s() is not supported", member)
	}
	return b
}
