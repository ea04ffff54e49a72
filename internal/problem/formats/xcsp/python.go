package xcsp

import (
	"errors"
	"fmt"
	"strings"

	"github.com/adopt/adopt/internal/problem/formats/python"
)

// An expression that is too large for a table is spelt in Python, whose reader can find its sums.

var errNoPython = errors.New("it has div, mod or a variable exponent")

// inPython compiles a text in which each variable is spelt as argument.python does.
func inPython(text string, hard bool) (*python.Function, []int, error) {
	if hard {
		text = "0 if " + text + " else float('inf')"
	}
	function, err := python.Compile(text)
	if err != nil {
		return nil, nil, err
	}
	variables := make([]int, len(function.Names))
	for i, name := range function.Names {
		if _, err := fmt.Sscanf(name, "x%d", &variables[i]); err != nil {
			return nil, nil, err
		}
	}
	return function, variables, nil
}

func (a argument) python() string {
	if a.variable >= 0 {
		return fmt.Sprintf("x%d", a.variable)
	}
	return fmt.Sprintf("(%d)", a.constant)
}

// pythonSymbol returns "" for an operation that is no infix operator there.
func pythonSymbol(operation string) string {
	return map[string]string{
		"add": "+", "sub": "-", "mul": "*", "pow": "**", "eq": "==", "ne": "!=", "ge": ">=", "gt": ">", "le": "<=", "lt": "<",
	}[operation]
}

func (f *formula) python(arguments []argument) (*python.Function, []int, error) {
	var text strings.Builder
	if err := f.root.writePython(&text, arguments, ""); err != nil {
		return nil, nil, err
	}
	return inPython(text.String(), f.hard)
}

// writePython leaves out the brackets of a sum within a sum, which can nest deeper than Python allows.
func (t *term) writePython(text *strings.Builder, arguments []argument, within string) error {
	opening, between, closing := "(", " "+pythonSymbol(t.name)+" ", ")"
	operands := t.operands
	switch {
	case t.kind == constantTerm:
		opening, closing = argument{-1, t.number}.python(), ""
	case t.kind == parameterTerm:
		opening, closing = arguments[t.number].python(), ""
	case t.kind == infinityTerm:
		opening = "float('inf'"
	case t.kind == ifTerm:
		operands = []*term{operands[1], operands[0], operands[2]}
		between = " if "
	case t.kind == powerTerm && (operands[1].kind != constantTerm || operands[1].number < 0):
		return errNoPython
	case t.name == "add" && within == "add":
		opening, closing = "", ""
	case t.name == "neg":
		opening = "(-"
	case t.name == "not":
		opening = "(not "
	case t.name == "and" || t.name == "or":
		opening, between = "bool(", " "+t.name+" "
	case t.name == "abs" || t.name == "min" || t.name == "max":
		opening, between = t.name+"(", ", "
	case t.name == "iff":
		opening, between, closing = "(bool(", ") == bool(", "))"
	case t.name == "xor":
		opening, between, closing = "(bool(", ") != bool(", "))"
	case pythonSymbol(t.name) == "":
		return errNoPython
	}
	text.WriteString(opening)
	for i, operand := range operands {
		if i == 2 && t.kind == ifTerm {
			between = " else "
		}
		if i > 0 {
			text.WriteString(between)
		}
		if err := operand.writePython(text, arguments, t.name); err != nil {
			return err
		}
	}
	text.WriteString(closing)
	return nil
}
