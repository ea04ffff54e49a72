package cli

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/problem/formats/source"
	"github.com/adopt/adopt/internal/problem/model"
)

// stated is what a result file says.
type stated struct {
	assignment dcop.Assignment
	// neighbors is set in an owner's result of an open solve.
	neighbors dcop.Assignment
	// cost leaves out what changes from a start have added. It is nil if the file states none.
	cost *dcop.Number
}

// claim is a result for a problem.
type claim struct {
	stated
	values []int // a value index for each variable
}

// parseResult reads a result, or a bare assignment.
func parseResult(file *source.File) (s stated, err error) {
	var keys map[string]json.RawMessage
	err = json.Unmarshal(file.Text, &keys)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return s, file.Errorf(file.LineAt(int(max(0, syntax.Offset-1))), "not valid JSON: %v; adopt solve --json writes a result", err)
	} else if err != nil {
		return s, file.Errorf(0, "a result must be a JSON object")
	}
	text := file.Text
	// A variable may be named "assignment" too, but its value is neither null nor an object.
	if inner := keys["assignment"]; string(inner) == "null" {
		return s, file.Errorf(0, "the result has no assignment")
	} else if bytes.HasPrefix(inner, []byte("{")) {
		text = inner
		s.cost, err = ownCost(keys)
		if others := keys["neighbours"]; others != nil && err == nil {
			err = json.Unmarshal(others, &s.neighbors)
		}
	}
	if err == nil {
		err = json.Unmarshal(text, &s.assignment)
	}
	if err != nil {
		return s, file.Errorf(0, "%v", err)
	}
	return s, nil
}

func ownCost(keys map[string]json.RawMessage) (*dcop.Number, error) {
	var cost, changes *dcop.Number
	for key, number := range map[string]**dcop.Number{"cost": &cost, "change_cost": &changes} {
		if keys[key] != nil && json.Unmarshal(keys[key], number) != nil {
			return nil, fmt.Errorf("the %s %s is not a number", key, source.Quote([]byte(keys[key])))
		}
	}
	if cost == nil || changes == nil {
		return cost, nil
	}
	return (*dcop.Number)(new(big.Rat).Sub((*big.Rat)(cost), (*big.Rat)(changes))), nil
}

func parseClaim(file *source.File, p *model.Problem) (c claim, err error) {
	c.stated, err = parseResult(file)
	if err != nil {
		return c, err
	}
	c.values, err = valueIndexes(p, c.assignment)
	if missing := slices.Index(c.values, unassigned); missing >= 0 {
		err = checkAssigned(p, c.values, []int{missing})
	}
	if err != nil {
		return c, file.Errorf(0, "%v", err)
	}
	return c, nil
}

const unassigned = -1

// valueIndexes checks that an assignment gives a variable at most one value, of its domain.
func valueIndexes(p *model.Problem, assignment dcop.Assignment) ([]int, error) {
	variables := make(map[string]int, len(p.Variables))
	for i, variable := range p.Variables {
		variables[variable.Name] = i
	}
	values := slices.Repeat([]int{unassigned}, len(p.Variables))
	for _, binding := range assignment {
		name := source.Quote(binding.Variable)
		i, known := variables[binding.Variable]
		if !known {
			return nil, fmt.Errorf("%s is not a variable of the problem", name)
		}
		if values[i] != unassigned {
			return nil, fmt.Errorf("%s is assigned twice", name)
		}
		values[i] = p.Variables[i].Domain.Index(binding.Value)
		if values[i] < 0 {
			spelled, _ := json.Marshal(binding.Value)
			return nil, fmt.Errorf("the value %.80s is not in the domain of %s", spelled, name)
		}
	}
	return values, nil
}

func checkAssigned(p *model.Problem, values, variables []int) error {
	for _, variable := range variables {
		if values[variable] == unassigned {
			return fmt.Errorf("the assignment has no value for %s", source.Quote(p.Variables[variable].Name))
		}
	}
	return nil
}
