package python

type statement interface{ run(f *frame) flow }

// flow is where control goes after a statement. As a statement itself it is pass, break or continue.
type flow uint8

const (
	proceed flow = iota
	breakLoop
	continueLoop
	returned
)

func (w flow) run(*frame) flow { return w }

type block []statement

func (b block) run(f *frame) flow {
	for _, s := range b {
		if next := s.run(f); next != proceed {
			return next
		}
	}
	return proceed
}

type returnStatement struct{ value expression }

func (s returnStatement) run(f *frame) flow {
	f.result = s.value.eval(f)
	if f.trace != nil {
		f.trace.exits = append(f.trace.exits, exit{f.guard(), f.result})
	}
	return returned
}

// assignment without targets is an expression on a line of its own.
type assignment struct {
	targets []target
	value   expression
}

func (s assignment) run(f *frame) flow {
	value := s.value.eval(f)
	for _, to := range s.targets {
		to.assign(f, value)
	}
	return proceed
}

// update is an assignment such as +=.
type update struct {
	target target
	op     operator
	value  expression
}

func (s update) run(f *frame) flow {
	if f.trace != nil {
		s.trace(f)
		return proceed
	}
	to := s.target
	if item, ok := to.(*subscript); ok { // its parts are evaluated only once
		to = &subscript{constant(item.container.eval(f)), constant(item.index.eval(f))}
	}
	old := to.eval(f)
	result := s.op.apply(f, old, s.value.eval(f))
	if old.kind == listKind || old.kind == setKind { // these change in place, for every name that they have
		*old.object, result = *result.object, old
	}
	to.assign(f, result)
	return proceed
}

type ifStatement struct {
	condition       expression
	then, otherwise block
}

func (s ifStatement) run(f *frame) flow {
	condition := s.condition.eval(f)
	if condition.isUnknown() {
		return s.branch(f, condition)
	}
	if condition.truth() {
		return s.then.run(f)
	}
	return s.otherwise.run(f)
}

// loop is "for target in source", or "while source" where it has no target.
type loop struct {
	target          target
	source          expression
	body, otherwise block
	steps           int
}

func (s *loop) run(f *frame) flow {
	body := s.body
	if f.trace != nil {
		body = withoutContinue(body)
	}
	for range s.rounds(f) {
		f.spend(s.steps)
		switch body.run(f) {
		case breakLoop:
			return proceed
		case returned:
			return returned
		case proceed, continueLoop:
		}
	}
	return s.otherwise.run(f)
}

func (s *loop) rounds(f *frame) func(func() bool) {
	return func(yield func() bool) {
		if s.target == nil {
			for s.source.eval(f).truth() {
				if !yield() {
					return
				}
			}
			return
		}
		for item := range begin(f, s.source.eval(f)).all() {
			if s.target.assign(f, item); !yield() {
				return
			}
		}
	}
}
