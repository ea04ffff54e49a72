package xcsp

import (
	"encoding/xml"
	"fmt"
	"slices"
	"strings"

	"github.com/adopt/adopt/internal/problem/formats/source"
)

// ownAttributes lists in lower case what XCSP 2.1, FRODO and DisChoco put on an element, whether or not it plays a part.
func ownAttributes(tag string) []string {
	switch tag {
	case "instance":
		return []string{"format", "type"}
	case "presentation":
		return []string{
			"maximize", "format", "type", "maxconstraintarity", "minviolatedconstraints", "maxsatisfiableconstraints", "solution",
			"benchmark", "model", "constraintmodel",
		}
	case "variable":
		return []string{"domain", "agent", "type"}
	case "relation":
		return []string{"arity", "semantics", "defaultcost"}
	case "function", "predicate":
		return []string{"return"}
	case "constraints":
		return []string{"initialcost", "maximalcost"}
	case "constraint":
		return []string{"arity", "scope", "reference", "agent", "model"}
	}
	return nil
}

func isKnown(tag string, attribute xml.Name) bool {
	name := strings.ToLower(attribute.Local)
	isOfXML := attribute.Space != "" || name == "xmlns"
	isCount := strings.HasPrefix(name, "nb")
	isLabel := name == "name" || name == "id" || name == "description"
	return isOfXML || isCount || isLabel || slices.Contains(ownAttributes(tag), name)
}

// checkAttributes warns once of each unknown attribute in an element and below it. The objective must have been read.
func (r *reader) checkAttributes(e *element, warned map[[2]string]bool) error {
	for _, attribute := range e.attributes {
		if isKnown(e.tag, attribute.Name) {
			continue
		}
		name := attribute.Name.Local
		if !r.problem.Maximize && asksToMaximize(attribute) {
			return r.file.Errorf(e.line, `unknown attribute %s=%s: to maximise, write maximize="true" in <presentation>`, name, source.Quote(attribute.Value))
		}
		if key := [2]string{e.tag, name}; !warned[key] {
			warned[key] = true
			r.file.Warnf(e.line, "the attribute %s of <%s> is unknown, and ignored", source.Quote(name), e.tag)
		}
	}
	for _, child := range e.children {
		// What lies in an ignored section is ignored whole, and <stats> are a generator's notes.
		if e == r.root && !slices.Contains(sections(), child.tag) || child.tag == "stats" {
			continue
		}
		if err := r.checkAttributes(child, warned); err != nil {
			return err
		}
	}
	return nil
}

// asksToMaximize knows such spellings as maximizing="true", minimising="no" and objective="max".
func asksToMaximize(attribute xml.Attr) bool {
	name := strings.ToLower(attribute.Name.Local)
	switch value := strings.ToLower(strings.TrimSpace(attribute.Value)); value {
	case "true", "yes", "1":
		return isDirection(name, "max")
	case "false", "no", "0":
		return isDirection(name, "min")
	default:
		return isDirection(value, "max")
	}
}

// isDirection reports whether a word is a form of "max" or of "min", which is the stem.
func isDirection(word, stem string) bool {
	return word == stem || strings.Contains(word, stem+"imiz") || strings.Contains(word, stem+"imis")
}

// checkSpelling refuses an attribute that is nearly one whose absence would change the answer.
func checkSpelling(e *element, optional ...string) error {
	for _, attribute := range e.attributes {
		meant := source.Misspelt(attribute.Name.Local, optional...)
		if _, given := e.lookUp(meant); meant != "" && !given {
			return fmt.Errorf("unknown attribute %s: did you mean %q?", source.Quote(attribute.Name.Local), meant)
		}
	}
	return nil
}
