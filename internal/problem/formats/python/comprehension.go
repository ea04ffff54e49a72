package python

import "slices"

// comprehension builds a collection, or with iteratorKind is a generator.
type comprehension struct {
	kind    kind
	element expression
	clauses []clause
	steps   int
	runs    int // how often it has begun
}

// clause is "for target in source", or "if source" where it has no target. The first is always a "for".
type clause struct {
	target target
	source expression
}

func (c *comprehension) eval(f *frame) Value {
	if f.trace != nil && c.kind != iteratorKind {
		return c.trace(f)
	}
	c.runs++
	g := &generator{comprehension: c, frame: f, run: c.runs}
	g.open(0) // Python evaluates the first source at once, and all else on demand
	if c.kind == iteratorKind {
		return iterator(f, g.next)
	}
	return collect(f, c.kind, slices.Collect(cursor(g.next).all()))
}

// generator is one run of a comprehension.
type generator struct {
	*comprehension
	frame *frame
	run   int
	loops []openLoop // the innermost last
}

type openLoop struct {
	clause int
	next   cursor
}

func (g *generator) open(clause int) {
	source := g.clauses[clause].source.eval(g.frame)
	g.loops = append(g.loops, openLoop{clause, begin(g.frame, source)})
}

func (g *generator) next() (Value, bool) {
	for len(g.loops) > 0 {
		// All runs share the slots of the loop variables, so a later run has overwritten this one's.
		if g.run != g.runs {
			fail("keeping a generator while its expression runs again is not supported: use a list")
		}
		innermost := g.loops[len(g.loops)-1]
		item, found := innermost.next()
		if !found {
			g.loops = g.loops[:len(g.loops)-1]
			continue
		}
		g.frame.spend(g.steps)
		g.clauses[innermost.clause].target.assign(g.frame, item)
		if g.reachesElement(innermost.clause + 1) {
			return g.element.eval(g.frame), true
		}
	}
	return Value{}, false
}

// reachesElement goes through the clauses from one on, until a condition fails or another loop opens.
func (g *generator) reachesElement(from int) bool {
	for at := from; at < len(g.clauses); at++ {
		if g.clauses[at].target != nil {
			g.open(at)
			return false
		}
		if !g.clauses[at].source.eval(g.frame).truth() {
			return false
		}
	}
	return true
}
