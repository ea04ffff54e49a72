package formats

import (
	"bytes"
	"context"

	"github.com/adopt/adopt/internal/problem/formats/limits"
	"github.com/adopt/adopt/internal/problem/formats/pydcop"
	"github.com/adopt/adopt/internal/problem/formats/source"
)

// Reading is a problem that takes JSON merge patches (RFC 7396) to its YAML form.
type Reading = pydcop.Reading

// Changeable reads and patches one problem or part that is held in memory. No form passes MostBytes, also unpacked.
type Changeable struct {
	Options
	// Name appears in messages.
	Name      string
	MostBytes int
}

// Load unpacks and decodes a text.
func (c Changeable) Load(ctx context.Context, text []byte) (*source.File, error) {
	file, err := source.Load(ctx, c.Name, bytes.NewReader(text), c.Warn)
	if err != nil {
		return nil, err
	}
	return file, c.checkSize(len(file.Text))
}

func (c Changeable) checkSize(size int) error {
	if size > c.MostBytes {
		return limits.Exceeded("too many bytes in the problem", c.MostBytes)
	}
	return nil
}

// Read takes a problem in any format, and also returns it as YAML.
func (c Changeable) Read(ctx context.Context, text []byte) (*Reading, []byte, error) {
	file, err := c.Load(ctx, text)
	if err != nil {
		return nil, nil, err
	}
	format, err := commonFormat([]*source.File{file}, c.Format)
	if err == nil && format != YAML {
		file, err = c.converted(ctx, file)
	}
	if err != nil {
		return nil, nil, err
	}
	reading, err := pydcop.NewReading(ctx, file)
	return reading, file.Text, err
}

func (c Changeable) converted(ctx context.Context, file *source.File) (*source.File, error) {
	problem, err := parse(ctx, []*source.File{file}, c.Options)
	if err != nil {
		return nil, err
	}
	var text bytes.Buffer
	if err := Write(&text, problem, YAML, nil); err != nil {
		return nil, err
	}
	return &source.File{Name: c.Name, Text: text.Bytes()}, c.checkSize(text.Len())
}

// Patch returns what a patch makes of a problem.
func (c Changeable) Patch(ctx context.Context, before *Reading, patch []byte) (*Reading, error) {
	after, err := before.Patched(ctx, patch, source.Named(c.Name, c.Warn))
	if err != nil {
		return nil, err
	}
	return after, c.checkSize(after.Form.Size())
}

// Replay reads YAML with patches that have been accepted before. Only the last state is read as a problem.
func (c Changeable) Replay(ctx context.Context, text []byte, patches [][]byte) (*Reading, error) {
	file := &source.File{Name: c.Name, Text: text}
	if len(patches) == 0 {
		return pydcop.NewReading(ctx, file)
	}
	form, err := patchedForm(ctx, file, patches...)
	if err != nil {
		return nil, err
	}
	return form.Read(ctx, file)
}

// PatchText applies a patch to YAML, and does not read the outcome.
func (c Changeable) PatchText(ctx context.Context, text, patch []byte) ([]byte, error) {
	form, err := patchedForm(ctx, &source.File{Name: c.Name, Text: text}, patch)
	if err != nil {
		return nil, err
	}
	return form.Text()
}

// ReadPart also returns the part's clean text.
func (c Changeable) ReadPart(ctx context.Context, text []byte) (*Part, []byte, error) {
	file, err := c.Load(ctx, text)
	if err != nil {
		return nil, nil, err
	}
	part, err := pydcop.ReadPart(ctx, file)
	return part, file.Text, err
}

func patchedForm(ctx context.Context, file *source.File, patches ...[]byte) (*pydcop.Form, error) {
	form, err := pydcop.ParseForm(ctx, file)
	for _, patch := range patches {
		if err == nil {
			form, err = form.Patched(patch)
		}
	}
	return form, err
}
