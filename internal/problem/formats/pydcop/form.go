package pydcop

import (
	"bytes"
	"context"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/adopt/adopt/internal/problem/formats/source"
)

const constraintsKey = "constraints"

// fieldsAtOnce is how many constraints are unpacked together to be written. Each batch starts a YAML encoder.
const fieldsAtOnce = 256

// Form is a problem's YAML as one map, which patches apply to. It never changes.
type Form struct {
	// sections has the top-level keys but "constraints". Forms that follow each other share what has not changed.
	sections, constraints []*field
}

// field is an entry of a map.
type field struct {
	name       string
	key, value packed
}

func newField(key, value node) *field { return &field{key.Value, pack(key), pack(value)} }

func (f *field) entry(file *source.File) entry {
	return entry{node{f.key.unpack(), file}, node{f.value.unpack(), file}}
}

// ParseForm takes a file for its YAML alone.
func ParseForm(ctx context.Context, file *source.File) (*Form, error) {
	roots, err := documents(ctx, file)
	if err != nil {
		return nil, err
	}
	return formOf(roots)
}

// formOf joins the sections that add up, and leaves out a constraint that is only repeated.
func formOf(roots []node) (*Form, error) {
	var sections []entry
	places := map[string]int{}
	form, named := &Form{}, map[string]bool{}
	for _, root := range roots {
		entries, err := root.entries("a problem file")
		if err != nil {
			return nil, err
		}
		for _, e := range entries {
			name := sectionName(e.key.Value)
			at, repeated := places[name]
			switch {
			case name == constraintsKey:
				if err := form.addConstraints(e.value, named); err != nil {
					return nil, err
				}
			case repeated && name != "part" && sections[at].value.is(yaml.MappingNode) && e.value.is(yaml.MappingNode):
				sections[at].value = joined(sections[at].value, e.value)
			default:
				e.key.Node = &yaml.Node{Kind: yaml.ScalarNode, Tag: e.key.Tag, Style: e.key.Style, Value: name}
				places[name], sections = len(sections), append(sections, e)
			}
		}
	}
	for _, e := range sections {
		form.sections = append(form.sections, newField(e.key, e.value))
	}
	return form, nil
}

func (f *Form) addConstraints(section node, named map[string]bool) error {
	entries, err := section.entries(source.Quote(constraintsKey))
	for _, e := range entries {
		if !named[e.key.Value] {
			named[e.key.Value] = true
			f.constraints = append(f.constraints, newField(e.key, e.value))
		}
	}
	return err
}

func joined(first, second node) node {
	both := newMap()
	for _, child := range slices.Concat(first.children(), second.children()) {
		both.Content = append(both.Content, child.Node)
	}
	return node{both, first.file}
}

// sectionName spells in lower case the keys that the reader takes in any.
func sectionName(key string) string {
	if lower := strings.ToLower(key); slices.Contains(decisiveSections, lower) || slices.Contains(otherSections, lower) {
		return lower
	}
	return key
}

// Size is about that of the form's text, in bytes.
func (f *Form) Size() (size int) {
	for _, fields := range [][]*field{f.sections, f.constraints} {
		for _, field := range fields {
			size += len(field.key) + len(field.value)
		}
	}
	return size / 2 // the other half says what each word is
}

func mapOf(fields []*field) *yaml.Node {
	whole := newMap()
	for _, f := range fields {
		whole.Content = append(whole.Content, f.key.unpack(), f.value.unpack())
	}
	return whole
}

func (f *Form) root() *yaml.Node {
	root := mapOf(f.sections)
	root.Content = append(root.Content, &yaml.Node{Kind: yaml.ScalarNode, Value: constraintsKey}, mapOf(f.constraints))
	return root
}

// Text returns the form as a file that says the same.
func (f *Form) Text() ([]byte, error) {
	text, err := appendYAML(nil, f.sections, "")
	if len(f.constraints) > 0 {
		text = append(text, constraintsKey+":\n"...)
	}
	for batch := range slices.Chunk(f.constraints, fieldsAtOnce) {
		if err == nil {
			text, err = appendYAML(text, batch, "  ")
		}
	}
	return text, err
}

func appendYAML(text []byte, fields []*field, indent string) ([]byte, error) {
	var encoded bytes.Buffer
	encoder := yaml.NewEncoder(&encoded)
	encoder.SetIndent(2)
	if err := encoder.Encode(mapOf(fields)); err != nil {
		return nil, err
	}
	for line := range bytes.Lines(encoded.Bytes()) {
		text = append(append(text, indent...), line...)
	}
	return text, nil
}
