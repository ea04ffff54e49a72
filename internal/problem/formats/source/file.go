// Package source turns the bytes of a file into clean text: unpacked, in UTF-8, with "\n" line ends.
// It also words the errors and warnings that point into that text.
package source

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"strconv"

	"github.com/adopt/adopt/internal/problem/model"
)

// warningsOfAKind is how often one file may give the same kind of warning.
const warningsOfAKind = 3

// File is the text of one input.
type File struct {
	Name string
	Text []byte

	warn   func(string)
	warned map[string]int
}

// Load reads, unpacks and decodes an input. warn may be nil.
func Load(ctx context.Context, name string, r io.Reader, warn func(string)) (*File, error) {
	file := &File{Name: name, warn: warn}
	data, err := readInput(ctx, r)
	if err == nil {
		data, err = unpack(ctx, data)
	}
	if err != nil {
		return nil, file.Errorf(0, "%v", err)
	}
	return file, file.decode(data)
}

// Named returns a file without text, for what has been parsed before.
func Named(name string, warn func(string)) *File { return &File{Name: name, warn: warn} }

// Errorf returns a fault at a line, or in the whole file if line is 0.
func (f *File) Errorf(line int, format string, arguments ...any) error {
	return &model.InputError{File: f.Name, Line: line, Cause: fmt.Sprintf(format, arguments...)}
}

// Warnf reports something that reading goes on past. Warnings with the same format are cut short after a few.
func (f *File) Warnf(line int, format string, arguments ...any) {
	if f.warn == nil {
		return
	}
	if f.warned == nil {
		f.warned = map[string]int{}
	}
	f.warned[format]++
	switch count := f.warned[format]; {
	case count <= warningsOfAKind:
		f.warn(f.Errorf(line, format, arguments...).Error())
	case count == warningsOfAKind+1:
		f.warn(f.Errorf(line, format, arguments...).Error() + " (further warnings of this kind are not shown)")
	}
}

// LineAt returns the line of an offset into the text.
func (f *File) LineAt(offset int) int { return 1 + bytes.Count(f.Text[:offset], []byte{'\n'}) }

// Reader returns the text as a stream that fails once the context ends, which stops a library's parser.
func (f *File) Reader(ctx context.Context) io.Reader {
	return cancellable(ctx, bytes.NewReader(f.Text))
}

// Quote shows a piece of input in a message, cut to a readable length.
func Quote[Text string | []byte](text Text) string {
	const most = 80
	if len(text) > most {
		return strconv.Quote(string(bytes.ToValidUTF8([]byte(text[:most]), nil))) + "..."
	}
	return strconv.Quote(string(text))
}
