package pydcop

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/adopt/adopt/internal/problem/formats/limits"
	"github.com/adopt/adopt/internal/problem/formats/source"
	"github.com/adopt/adopt/internal/problem/model"
)

const nullTag = "!!null"

// parsePatch reads JSON as the YAML that it also is. Numbers keep their spelling, and keys their order.
func parsePatch(text []byte) (*yaml.Node, error) {
	text = bytes.TrimPrefix(text, []byte("\ufeff"))
	err := json.Unmarshal(text, new(json.RawMessage))
	if err != nil {
		return nil, &model.InputError{Cause: "the patch is not valid JSON: " + err.Error()}
	}
	if err := checkSize(&source.File{Name: "the patch", Text: text}); err != nil {
		return nil, err
	}
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	patch, err := nextJSON(decoder, 0)
	if err != nil {
		return nil, &model.InputError{File: "the patch", Cause: err.Error()}
	}
	if patch.Kind != yaml.MappingNode {
		return nil, &model.InputError{Cause: `the patch must be a JSON object, as in {"constraints": {"old": null}}`}
	}
	return patch, nil
}

// nextJSON takes JSON that is valid.
func nextJSON(decoder *json.Decoder, depth int) (*yaml.Node, error) {
	if depth > limits.Nesting/2 {
		return nil, limits.Exceeded("it is nested too deeply", limits.Nesting/2)
	}
	token, _ := decoder.Token()
	n := &yaml.Node{Kind: yaml.ScalarNode}
	switch token := token.(type) {
	case nil:
		n.Tag, n.Value = nullTag, "null"
	case string:
		n.Tag, n.Value, n.Style = "!!str", token, yaml.DoubleQuotedStyle
	case json.Delim:
		return nextCollection(decoder, token, depth)
	default:
		n.Value = fmt.Sprint(token)
		n.Tag = n.ShortTag()
	}
	return n, nil
}

func nextCollection(decoder *json.Decoder, opening json.Delim, depth int) (*yaml.Node, error) {
	n := newMap()
	if opening == '[' {
		n = &yaml.Node{Kind: yaml.SequenceNode, Tag: "!!seq", Style: yaml.FlowStyle}
	}
	keys := map[string]bool{}
	for decoder.More() {
		child, err := nextJSON(decoder, depth+1)
		if err != nil {
			return nil, err
		}
		if isKey := opening == '{' && len(n.Content)%2 == 0; isKey {
			if keys[child.Value] {
				return nil, fmt.Errorf("the key %s is given twice", source.Quote(child.Value))
			}
			keys[child.Value] = true
			if scalar(child.Value) == child.Value { // it is a string without quotes too
				child.Style = 0
			}
		}
		n.Content = append(n.Content, child)
	}
	_, _ = decoder.Token()
	return n, nil
}

func newMap() *yaml.Node { return &yaml.Node{Kind: yaml.MappingNode, Tag: "!!map"} }

// mergePatch is MergePatch of RFC 7396. It may change target, which may be nil. Keys match by their text,
// since JSON has no others, and a key that the target repeats is left once.
func mergePatch(target, patch *yaml.Node) *yaml.Node {
	if patch.Kind != yaml.MappingNode {
		return patch
	}
	if target == nil || target.Kind != yaml.MappingNode {
		target = newMap()
	}
	changes, applied := changesIn(patch), map[string]bool{}
	var content []*yaml.Node
	put := func(key, old *yaml.Node) {
		if change := changes[key.Value]; !applied[key.Value] && change.Tag != nullTag {
			content = append(content, key, mergePatch(old, change))
		}
		applied[key.Value] = true
	}
	for pair := range slices.Chunk(target.Content, 2) {
		if changes[pair[0].Value] == nil {
			content = append(content, pair...)
		} else {
			put(pair[0], pair[1])
		}
	}
	for pair := range slices.Chunk(patch.Content, 2) {
		put(pair[0], nil)
	}
	target.Content = content
	return target
}

func changesIn(patch *yaml.Node) map[string]*yaml.Node {
	changes := make(map[string]*yaml.Node, len(patch.Content)/2)
	for pair := range slices.Chunk(patch.Content, 2) {
		changes[pair[0].Value] = pair[1]
	}
	return changes
}

// Patched returns the form after a JSON merge patch (RFC 7396). Only reading it shows whether that is a problem.
func (f *Form) Patched(text []byte) (*Form, error) {
	patch, err := parsePatch(text)
	if err != nil {
		return nil, err
	}
	next := &Form{sections: f.sections, constraints: f.constraints}
	others := newMap()
	for pair := range slices.Chunk(patch.Content, 2) {
		switch key, change := pair[0], pair[1]; {
		case !strings.EqualFold(key.Value, constraintsKey):
			key.Value = sectionName(key.Value)
			others.Content = append(others.Content, key, change)
		case change.Tag == nullTag:
			next.constraints = nil
		case change.Kind != yaml.MappingNode:
			return nil, &model.InputError{Cause: `the patch must give "constraints" as an object, with each under its name`}
		default:
			next.constraints = patchFields(next.constraints, change)
		}
	}
	if len(others.Content) > 0 {
		next.sections = patchFields(f.sections, others)
	}
	return next, nil
}

// patchFields is mergePatch on a map of which only the entries that change are unpacked.
func patchFields(fields []*field, patch *yaml.Node) []*field {
	changes := changesIn(patch)
	patched := make([]*field, 0, len(fields)+len(changes))
	applied := map[string]bool{}
	put := func(key, old *yaml.Node) {
		if change := changes[key.Value]; !applied[key.Value] && change.Tag != nullTag {
			patched = append(patched, newField(node{Node: key}, node{Node: mergePatch(old, change)}))
		}
		applied[key.Value] = true
	}
	for _, f := range fields {
		if changes[f.name] == nil {
			patched = append(patched, f)
		} else {
			put(f.key.unpack(), f.value.unpack())
		}
	}
	for pair := range slices.Chunk(patch.Content, 2) {
		put(pair[0], nil)
	}
	return patched
}
