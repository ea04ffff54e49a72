package dcop

import (
	"context"
	"errors"
	"io"

	"github.com/adopt/adopt/internal/problem/formats"
	"github.com/adopt/adopt/internal/problem/model"
)

// FileOption changes how a problem is read or written.
type FileOption func(*fileOptions)

type fileOptions formats.Options

// WithFormat names the format: yaml, lp, mps, xcsp, wcsp, cfn, dimacs or usc. Only the first five can be written.
func WithFormat(format string) FileOption {
	return func(o *fileOptions) { o.Format = format }
}

// WithColors gives a DIMACS graph this many colours, in place of 3.
func WithColors(colors int) FileOption {
	return func(o *fileOptions) { o.Colors = colors }
}

// WithWarnings calls warn with whatever a reader ignores, or a format cannot hold.
func WithWarnings(warn func(message string)) FileOption {
	return func(o *fileOptions) { o.Warn = warn }
}

func gather(options []FileOption) formats.Options {
	var gathered fileOptions
	for _, option := range options {
		option(&gathered)
	}
	return formats.Options(gathered)
}

// ReadFile reads a problem in any format, packed or not. A missing or faulty file gives an *InputError.
func ReadFile(ctx context.Context, path string, options ...FileOption) (*Problem, error) {
	return ReadFiles(ctx, []string{path}, options...)
}

// ReadFiles is ReadFile for one problem that is spread over several YAML files.
func ReadFiles(ctx context.Context, paths []string, options ...FileOption) (*Problem, error) {
	return wrap(formats.ReadFiles(ctx, paths, gather(options)))
}

// Read is ReadFile for a stream. The name appears in errors, and its extension helps to tell the format.
func Read(ctx context.Context, name string, r io.Reader, options ...FileOption) (*Problem, error) {
	return wrap(formats.Read(ctx, name, r, gather(options)))
}

// Write writes a problem as YAML, unless WithFormat says otherwise. Functions are written as tables.
func Write(ctx context.Context, w io.Writer, problem *Problem, options ...FileOption) error {
	o := gather(append([]FileOption{WithFormat(formats.YAML)}, options...))
	tabulated, err := problem.tabulated(ctx)
	if err != nil {
		return err
	}
	return formats.Write(w, tabulated, o.Format, o.Warn)
}

// WriteFile writes a whole file or none. The format follows the extension (.yaml, .xml or .wcsp),
// and a last .gz or .xz packs the file.
func WriteFile(ctx context.Context, path string, problem *Problem, options ...FileOption) error {
	o := gather(options)
	tabulated, err := problem.tabulated(ctx)
	if err != nil {
		return err
	}
	return formats.WriteFile(path, tabulated, o.Format, o.Warn)
}

func (p *Problem) tabulated(ctx context.Context) (*model.Problem, error) {
	tabulated, err := p.unwrap().Tabulated(ctx)
	if failure, ok := errors.AsType[*model.FunctionError](err); ok {
		return nil, &InputError{Cause: failure.Error()}
	}
	return tabulated, err
}
