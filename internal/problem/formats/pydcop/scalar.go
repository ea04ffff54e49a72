package pydcop

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/adopt/adopt/internal/problem/formats/source"
	"github.com/adopt/adopt/internal/problem/model"
)

// plain reports whether a scalar's type follows from its spelling.
func (n node) plain() bool {
	return n.Style == 0 || n.Style == yaml.TaggedStyle && n.Tag != "!!str"
}

func (n node) tagged() bool { return n.Style&yaml.TaggedStyle != 0 }

// value reads a member of a domain.
func (n node) value() (model.Value, error) {
	if n.blank() || n.Kind != yaml.ScalarNode {
		return model.Value{}, n.errorf("a value must be a number, a string or a boolean")
	}
	if !n.tagged() && !n.plain() {
		return model.String(n.Value), nil
	}
	value, err := plainValue(n.Value)
	if n.tagged() {
		value, err = taggedValue(n.Tag, n.Value)
	}
	// Such a word is a code more often than a number, and earlier part files hold it as a string.
	if errors.Is(err, errOverflow) && !n.tagged() && !only(n.Value, decimalDigits+"+-") {
		n.warnf("the value %s is read as a string, but pyDCOP reads a number of over 64 bits: quote it", source.Quote(n.Value))
		return value, nil
	}
	if err != nil {
		return value, n.errorf("the value %s %v", source.Quote(n.Value), err)
	}
	return value, nil
}

// cost reads a number. An infinity forbids, whatever its sign.
func (r *reader) cost(n node) (model.Cost, error) {
	cost, err := n.number()
	if err != nil {
		return cost, n.errorf("expected a cost: %v", err)
	}
	if cost.IsForbidden() {
		r.checkInfinity(n, n.Value[0] == '-')
	}
	return cost, nil
}

// number reads a decimal number exactly, and an infinity of either sign as forbidden.
func (n node) number() (model.Cost, error) {
	switch strings.ToLower(strings.TrimLeft(n.Value, "+-")) {
	case ".inf", "inf", "infinity":
		return model.Forbidden(), nil
	}
	cost, err := model.ParseCost(strings.ReplaceAll(n.Value, "_", ""))
	value, _ := plainValue(n.Value)
	if value.Kind == model.KindInt && isSurprising(n.Value, value) && cost.String() != value.Text {
		err = fmt.Errorf("the cost %s is %s to YAML: write it as a plain decimal number", n.Value, value.Text)
	}
	return cost, err
}

func (r *reader) checkInfinity(at node, negative bool) {
	if negative != r.problem.Maximize {
		at.warnf("an infinite cost of the wrong sign for the objective is read as forbidden")
	}
}

// wholeNumber reports whether a value is a float such as 2.0, which a tuple may use for the integer 2.
func wholeNumber(value model.Value) (int64, bool) {
	f, isFloat := value.Go().(float64)
	return int64(f), isFloat && f == math.Trunc(f) && math.Abs(f) < 1<<53
}
