package dcop

import (
	"bytes"
	"encoding/json"
	"errors"
	"strconv"
	"strings"

	"github.com/adopt/adopt/internal/problem/model"
)

// Assignment gives each variable a value, in the problem's order. In JSON it is an object.
type Assignment []Binding

// Binding is one variable's value: an int, float64, string or bool.
type Binding struct {
	Variable string
	Value    any
}

// Map returns the values by variable.
func (a Assignment) Map() map[string]any {
	values := make(map[string]any, len(a))
	for _, binding := range a {
		values[binding.Variable] = binding.Value
	}
	return values
}

// MarshalJSON keeps the order of the variables and the type of the values.
func (a Assignment) MarshalJSON() ([]byte, error) {
	if a == nil {
		return []byte("null"), nil
	}
	text := []byte{'{'}
	for i, binding := range a {
		if i > 0 {
			text = append(text, ',')
		}
		var err error
		text = append(appendString(text, binding.Variable), ':')
		if text, err = appendValue(text, binding.Value); err != nil {
			return nil, err
		}
	}
	return append(text, '}'), nil
}

// appendValue spares the usual values a call of json.Marshal, a million of which make a stopped solve late.
func appendValue(text []byte, value any) ([]byte, error) {
	switch typed := value.(type) {
	case int:
		return strconv.AppendInt(text, int64(typed), 10), nil
	case string:
		return appendString(text, typed), nil
	case float64:
		value = model.Float(typed)
	}
	encoded, err := json.Marshal(value)
	return append(text, encoded...), err
}

func appendString(text []byte, word string) []byte {
	needsEscape := func(r rune) bool { return r < ' ' || r > '~' || strings.ContainsRune(`"\<>&`, r) }
	if strings.ContainsFunc(word, needsEscape) {
		encoded, _ := json.Marshal(word)
		return append(text, encoded...)
	}
	return append(append(append(text, '"'), word...), '"')
}

// UnmarshalJSON reads what MarshalJSON writes.
func (a *Assignment) UnmarshalJSON(text []byte) error {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	switch opening, err := decoder.Token(); {
	case err != nil || opening == nil:
		return err
	case opening != json.Delim('{'):
		return errors.New("an assignment must be an object")
	}
	for *a = (Assignment{}); decoder.More(); {
		name, err := decoder.Token()
		if err != nil {
			return err
		}
		var binding Binding
		binding.Variable, _ = name.(string)
		if err := decoder.Decode(&binding.Value); err != nil {
			return err
		}
		if number, ok := binding.Value.(json.Number); ok {
			if binding.Value, err = strconv.Atoi(number.String()); err != nil {
				binding.Value, _ = number.Float64()
			}
		}
		*a = append(*a, binding)
	}
	return nil
}
