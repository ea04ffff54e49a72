package pydcop

import (
	"encoding/binary"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// packed is a YAML tree in about the room of its text. As nodes, it would take thirty times that.
// It has no aliases, merge keys, comments or line numbers.
type packed string

func pack(n node) packed { return packed(appendPacked(nil, n, true)) }

// appendPacked keeps an anchor only where it was written, since there it excuses a key that is unknown.
func appendPacked(to []byte, n node, written bool) []byte {
	anchor, style := "", n.Style
	if written {
		anchor = n.Anchor
	}
	children := n.children()
	if n.Kind != yaml.ScalarNode && !fitsFlow(n) {
		style &^= yaml.FlowStyle
	}
	to = append(to, byte(n.Kind), byte(style))
	for _, text := range []string{n.Tag, n.Value, anchor} {
		to = append(binary.AppendUvarint(to, uint64(len(text))), text...)
	}
	to = binary.AppendUvarint(to, uint64(len(children)))
	for i, child := range children {
		to = appendPacked(to, child, written && i < len(n.Content) && n.Content[i] == child.Node)
	}
	return to
}

// children follows aliases and merge keys. A map that no reader could take stays as it is.
func (n node) children() []node {
	children := make([]node, 0, len(n.Content))
	if entries, err := n.entriesOfMap(); err == nil && entries != nil {
		for _, e := range entries {
			children = append(children, e.key, e.value)
		}
		return children
	}
	for i := range n.Content {
		children = append(children, n.child(i))
	}
	return children
}

func (n node) entriesOfMap() ([]entry, error) {
	if !n.is(yaml.MappingNode) {
		return nil, nil
	}
	return n.entries("")
}

// fitsFlow reports whether a tree can be written on one line without quoting a plain word, which could change its type.
func fitsFlow(n node) bool {
	if n.Kind == yaml.ScalarNode {
		return !n.plain() || n.Value != "" && !strings.ContainsAny(n.Value, ":?,[]{}")
	}
	for i := range n.Content {
		if !fitsFlow(n.child(i)) {
			return false
		}
	}
	return true
}

func (p packed) unpack() *yaml.Node { return p.next() }

// next takes one tree off the front.
func (p *packed) next() *yaml.Node {
	n := &yaml.Node{Kind: yaml.Kind((*p)[0]), Style: yaml.Style((*p)[1])}
	*p = (*p)[2:]
	for _, text := range []*string{&n.Tag, &n.Value, &n.Anchor} {
		length := p.number()
		*text, *p = string((*p)[:length]), (*p)[length:]
	}
	count := p.number()
	n.Content = slices.Grow(n.Content, count)
	for range count {
		n.Content = append(n.Content, p.next())
	}
	return n
}

func (p *packed) number() int {
	number, length := binary.Uvarint([]byte((*p)[:min(len(*p), binary.MaxVarintLen32)]))
	*p = (*p)[length:]
	return int(number)
}
