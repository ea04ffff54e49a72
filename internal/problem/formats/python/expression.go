package python

type expression interface{ eval(f *frame) Value }

// target is an expression that can be assigned to.
type target interface {
	expression
	assign(f *frame, value Value)
}

type constant Value

func (c constant) eval(*frame) Value { return Value(c) }

type name struct {
	text     string
	assigned bool
	scope    int // the comprehension or lambda that binds it, or 0
	slot     int
}

func (n *name) eval(f *frame) Value {
	if f.slots[n.slot].kind == unsetKind {
		fail("%s is used before it is assigned (a name that the formula assigns is local to it)", n.text)
	}
	return f.slots[n.slot]
}

func (n *name) assign(f *frame, value Value) { f.slots[n.slot] = value }

type unary struct {
	symbol  string
	apply   func(Value) Value
	operand expression
}

func (u *unary) eval(f *frame) Value {
	operand := u.operand.eval(f)
	if operand.isUnknown() {
		return u.trace(f, operand)
	}
	return u.apply(operand)
}

type binary struct {
	op          operator
	left, right expression
}

func (b *binary) eval(f *frame) Value { return b.op.apply(f, b.left.eval(f), b.right.eval(f)) }

// shortCircuit is "or" if it stops on true, and "and" if on false.
type shortCircuit struct {
	left, right expression
	stopsOn     bool
}

func (s *shortCircuit) eval(f *frame) Value {
	left := s.left.eval(f)
	if left.isUnknown() {
		return f.join(!s.stopsOn, left, f.under(literal{left, !s.stopsOn}, s.right))
	}
	if left.truth() == s.stopsOn {
		return left
	}
	return s.right.eval(f)
}

type conditional struct{ condition, then, otherwise expression }

func (c *conditional) eval(f *frame) Value {
	condition := c.condition.eval(f)
	if condition.isUnknown() {
		return f.choose(condition, f.under(literal{condition, true}, c.then), f.under(literal{condition, false}, c.otherwise))
	}
	if condition.truth() {
		return c.then.eval(f)
	}
	return c.otherwise.eval(f)
}

// comparison is a chain such as a < b <= c.
type comparison struct {
	first expression
	links []link
}

type link struct {
	relation relation
	operand  expression
}

func (c *comparison) eval(f *frame) Value {
	if f.trace != nil {
		return c.trace(f)
	}
	left := c.first.eval(f)
	for _, link := range c.links {
		right := link.operand.eval(f)
		if !link.relation.holds(f, left, right) {
			return boolean(false)
		}
		left = right
	}
	return boolean(true)
}

type call struct {
	function  string
	builtin   func(f *frame, arguments []Value) Value
	arguments []expression
	values    []Value // reused, which is safe because a formula cannot call itself
}

func (c *call) eval(f *frame) Value {
	if f.trace != nil {
		return c.trace(f)
	}
	c.values = c.values[:0]
	for _, argument := range c.arguments {
		c.values = append(c.values, argument.eval(f))
	}
	return c.builtin(f, c.values)
}

// display spells out a collection. The items of a dict are pairs.
type display struct {
	kind  kind
	items []expression
}

func (d *display) eval(f *frame) Value {
	items := make([]Value, len(d.items))
	for i, item := range d.items {
		items[i] = item.eval(f)
	}
	if f.trace != nil && d.kind == setKind {
		return f.setOf(items)
	}
	return collect(f, d.kind, items)
}

func (d *display) assign(f *frame, value Value) {
	items := append([]Value(nil), ordered(f, value)...)
	if len(items) != len(d.items) {
		fail("cannot unpack %d values into %d names", len(items), len(d.items))
	}
	for i, item := range d.items {
		if to, ok := item.(target); ok {
			to.assign(f, items[i])
		}
	}
}

type subscript struct{ container, index expression }

func (s *subscript) eval(f *frame) Value {
	container, index := s.container.eval(f), s.index.eval(f)
	if f.trace != nil {
		return f.item(container, index)
	}
	return itemOf(f, container, index)
}

func (s *subscript) assign(f *frame, value Value) {
	container, index := s.container.eval(f), s.index.eval(f)
	if f.trace != nil {
		f.assignItem(container, index, value)
		return
	}
	setItem(f, container, index, value)
}
