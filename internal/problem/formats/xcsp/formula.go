package xcsp

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/adopt/adopt/internal/problem/formats/limits"
	"github.com/adopt/adopt/internal/problem/formats/source"
)

// stepsPerTerm makes a step here about as long as one of a Python formula, where brackets and commas count too.
const stepsPerTerm = 2

// formula is a compiled predicate or function.
type formula struct {
	root       *term
	parameters int
	steps      int
	hard       bool // a constraint that must hold, and not a cost
}

type formulaParser struct {
	rest       string
	parameters map[string]int
	terms      int
}

func compile(e *element) (*formula, error) {
	text := string(e.child("expression").child("functional").text)
	p := formulaParser{rest: text, parameters: map[string]int{}}
	if strings.TrimSpace(p.rest) == "" {
		return nil, errors.New("it needs <expression><functional>; other notations are not supported")
	}
	declared := strings.Fields(string(e.child("parameters").text))
	for pair := range slices.Chunk(declared, 2) {
		if _, repeated := p.parameters[pair[len(pair)-1]]; len(pair) != 2 || repeated || !strings.EqualFold(pair[0], "int") {
			return nil, fmt.Errorf(`its parameters must read "int X int Y ...", each name once, not %s`, source.Quote(strings.Join(pair, " ")))
		}
		p.parameters[pair[1]] = len(p.parameters)
	}
	if opened, closed := strings.Count(text, "("), strings.Count(text, ")"); opened != closed {
		return nil, fmt.Errorf("its expression has unequal numbers of opening and closing brackets: %d and %d", opened, closed)
	}
	root, err := p.term()
	if err != nil {
		return nil, err
	}
	if rest := strings.TrimSpace(p.rest); rest != "" {
		return nil, fmt.Errorf("unexpected %s after its expression", source.Quote(rest))
	}
	// As in FRODO, the expression decides. The element's name only settles one that has no single type.
	hard := root.result == truthResult || root.result == mixedResult && e.tag == "predicate"
	return &formula{root: root, parameters: len(p.parameters), steps: p.terms * stepsPerTerm, hard: hard}, nil
}

func (p *formulaParser) accept(symbol string) (found bool) {
	p.rest, found = strings.CutPrefix(strings.TrimLeftFunc(p.rest, unicode.IsSpace), symbol)
	return found
}

func (p *formulaParser) word() (word string) {
	p.accept("")
	end := strings.IndexFunc(p.rest, func(r rune) bool { return r == '(' || r == ')' || r == ',' || unicode.IsSpace(r) })
	if end < 0 {
		end = len(p.rest)
	}
	word, p.rest = p.rest[:end], p.rest[end:]
	return word
}

// term limits depth only by size, since this notation has to nest to add up many values.
func (p *formulaParser) term() (*term, error) {
	if p.terms++; p.terms > limits.FormulaTokens {
		return nil, limits.Exceeded("too many terms in its expression", limits.FormulaTokens)
	}
	word := p.word()
	if !p.accept("(") {
		return p.leaf(word)
	}
	t, fewest, most := operation(strings.ToLower(word))
	if t == nil {
		return nil, fmt.Errorf("the operator %s is not supported", source.Quote(word))
	}
	for more := true; more; more = p.accept(",") {
		operand, err := p.term()
		if err != nil {
			return nil, err
		}
		t.operands = append(t.operands, operand)
	}
	if !p.accept(")") {
		return nil, fmt.Errorf(`expected "," or ")" in %s(), but found %s`, word, source.Quote(strings.TrimSpace(p.rest)))
	}
	if len(t.operands) < fewest || len(t.operands) > most {
		return nil, fmt.Errorf("%s() cannot take %d operands", word, len(t.operands))
	}
	t.name = strings.ToLower(word)
	if t.kind == ifTerm {
		t.result = branchesResult(t.operands[1], t.operands[2])
	}
	return t, nil
}

func (p *formulaParser) leaf(word string) (*term, error) {
	if index, declared := p.parameters[word]; declared {
		return &term{kind: parameterTerm, number: int64(index)}, nil
	}
	if n, ok := literal(word); ok {
		constant := &term{kind: constantTerm, number: n}
		if isTruthValue(word) {
			constant.result = truthResult
		}
		return constant, nil
	}
	if isInfinity(word) {
		return &term{kind: infinityTerm}, nil
	}
	return nil, fmt.Errorf("%s in its expression is neither a parameter nor a whole number", source.Quote(word))
}

func isTruthValue(word string) bool {
	return strings.EqualFold(word, "true") || strings.EqualFold(word, "false")
}

func literal(word string) (int64, bool) {
	if isTruthValue(word) {
		return truth(strings.EqualFold(word, "true")), true
	}
	n, err := strconv.ParseInt(word, 10, 64)
	return n, err == nil
}
