package cfn

import (
	"context"
	"encoding/json"
	"slices"
	"strings"

	"github.com/adopt/adopt/internal/problem/formats/limits"
	"github.com/adopt/adopt/internal/problem/formats/source"
)

// node is a word, or a group of nodes in brackets. To toulbar2 both kinds of bracket are the same, and quotes, commas
// and colons mean nothing. So a map is a group in which keys and values alternate.
type node struct {
	text    string
	items   []node
	line    int32
	isGroup bool
}

type parser struct {
	ctx             context.Context
	file            *source.File
	text            string
	at, line, nodes int
}

const (
	separators = " \t\n\v\f,:"
	brackets   = "{}[]"
)

func parse(ctx context.Context, file *source.File) (node, error) {
	p := &parser{ctx: ctx, file: file, text: string(file.Text), line: 1}
	p.skipSeparators()
	top, err := p.node(0)
	if p.skipSeparators(); err == nil && p.at < len(p.text) {
		err = file.Errorf(p.line, "there is more after the last bracket")
	}
	return top, err
}

func (p *parser) skipSeparators() {
	for ; p.at < len(p.text); p.at++ {
		switch c := p.text[p.at]; {
		case c == '\n':
			p.line++
		case c == '#':
			comment, _, _ := strings.Cut(p.text[p.at:], "\n")
			p.at += len(comment) - 1
		case strings.IndexByte(separators, c) < 0:
			return
		}
	}
}

func (p *parser) node(depth int) (node, error) {
	n := node{line: int32(p.line)}
	p.nodes++
	switch err := limits.Poll(p.ctx, p.nodes); {
	case err != nil:
		return n, err
	case p.nodes > limits.Nodes:
		return n, p.file.Errorf(p.line, "%v", limits.Exceeded("too many words", limits.Nodes))
	case depth > limits.Nesting:
		return n, p.file.Errorf(p.line, "%v", limits.Exceeded("too many levels of brackets", limits.Nesting))
	case p.at == len(p.text):
		return n, p.file.Errorf(p.line, "a bracket is not closed: the file may be cut short")
	}
	switch p.text[p.at] {
	case '"':
		return p.quoted(n)
	case '}', ']':
		return n, p.file.Errorf(p.line, "this bracket closes nothing")
	case '{', '[':
		return p.group(n, depth)
	}
	start := p.at
	for p.at < len(p.text) && strings.IndexByte(separators+brackets, p.text[p.at]) < 0 {
		p.at++
	}
	n.text = p.text[start:p.at]
	return n, nil
}

func (p *parser) group(n node, depth int) (node, error) {
	n.isGroup = true
	p.at++
	for {
		p.skipSeparators()
		if p.at < len(p.text) && (p.text[p.at] == '}' || p.text[p.at] == ']') {
			p.at++
			return n, nil
		}
		item, err := p.node(depth + 1)
		if err != nil {
			return n, err
		}
		n.items = append(n.items, item)
	}
}

func (p *parser) quoted(n node) (node, error) {
	start := p.at
	for p.at++; p.at < len(p.text) && p.text[p.at] != '"'; p.at++ {
		if p.text[p.at] == '\\' {
			p.at++
		}
	}
	p.at = min(p.at+1, len(p.text))
	if err := json.Unmarshal([]byte(p.text[start:p.at]), &n.text); err != nil {
		return n, p.file.Errorf(p.line, "the quoted text %s does not end properly", source.Quote(p.text[start:p.at]))
	}
	return n, nil
}

// Recognise reports whether a text opens as CFN does, and has its bound.
func Recognise(text []byte) bool {
	const opening = 1 << 16
	p := parser{text: string(text[:min(len(text), opening)])}
	p.skipSeparators()
	if !strings.HasPrefix(p.text[p.at:], "{") && !strings.HasPrefix(p.text[p.at:], "[") {
		return false
	}
	p.at++
	p.skipSeparators()
	start := strings.ToLower(strings.TrimPrefix(p.text[p.at:], `"`))
	return strings.Contains(start, "mustbe") && slices.ContainsFunc([]string{"problem", "variables", "functions"}, func(key string) bool {
		return strings.HasPrefix(start, key)
	})
}
