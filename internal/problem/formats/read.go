// Package formats reads and writes problem files. Each format has a package of its own below this one.
//
// Bad input is reported as a *model.InputError, and a cancelled read as the context's error.
package formats

import (
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"

	"github.com/adopt/adopt/internal/problem/formats/cfn"
	"github.com/adopt/adopt/internal/problem/formats/dimacs"
	"github.com/adopt/adopt/internal/problem/formats/lp"
	"github.com/adopt/adopt/internal/problem/formats/mps"
	"github.com/adopt/adopt/internal/problem/formats/pydcop"
	"github.com/adopt/adopt/internal/problem/formats/source"
	"github.com/adopt/adopt/internal/problem/formats/usc"
	"github.com/adopt/adopt/internal/problem/formats/wcsp"
	"github.com/adopt/adopt/internal/problem/formats/xcsp"
	"github.com/adopt/adopt/internal/problem/model"
)

// StandardStream is the path that stands for standard input or output.
const StandardStream = "-"

const (
	defaultColors = 3
	stdinName     = "<stdin>"
)

// Options says how to read. The zero value detects the format and drops warnings.
type Options struct {
	// Format overrides detection. It is any name that Canonical knows.
	Format string
	// Colors is how many colours a DIMACS graph gets; 0 means 3.
	Colors int
	// Stdin is what the path "-" reads.
	Stdin io.Reader
	// Warn, if set, hears of whatever was ignored or read in a way that the author may not have meant.
	Warn func(message string)
}

// ReadFiles reads one problem. Only YAML can spread it over several files.
func ReadFiles(ctx context.Context, paths []string, o Options) (*model.Problem, error) {
	return interruptibly(ctx, o, func(o Options) (*model.Problem, error) {
		files, err := load(ctx, paths, o)
		if err != nil {
			return nil, err
		}
		return parse(ctx, files, o)
	})
}

// Read reads a problem from a stream. The name appears in messages, and its extension helps to tell the format.
func Read(ctx context.Context, name string, r io.Reader, o Options) (*model.Problem, error) {
	return interruptibly(ctx, o, func(o Options) (*model.Problem, error) {
		file, err := source.Load(ctx, name, r, o.Warn)
		if err != nil {
			return nil, err
		}
		return parse(ctx, []*source.File{file}, o)
	})
}

// ReadText reads a file that goes with a problem, such as a result, in any packing and encoding that a problem may have.
func ReadText(ctx context.Context, path string, o Options) (*source.File, error) {
	return interruptibly(ctx, o, func(o Options) (*source.File, error) { return loadPath(ctx, path, o) })
}

func load(ctx context.Context, paths []string, o Options) (files []*source.File, err error) {
	if len(paths) == 0 {
		return nil, &model.InputError{Cause: "no problem file is given"}
	}
	files = make([]*source.File, len(paths))
	for i, path := range paths {
		if files[i], err = loadPath(ctx, path, o); err != nil {
			return nil, err
		}
	}
	return files, nil
}

func loadPath(ctx context.Context, path string, o Options) (*source.File, error) {
	if path == StandardStream && o.Stdin != nil {
		return source.Load(ctx, stdinName, o.Stdin, o.Warn)
	}
	file, err := os.Open(path)
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, &model.InputError{File: path, Cause: failure.Err.Error()}
	}
	defer func() { _ = file.Close() }()
	return source.Load(ctx, path, file, o.Warn)
}

func parse(ctx context.Context, files []*source.File, o Options) (problem *model.Problem, err error) {
	format, err := commonFormat(files, o.Format)
	if err != nil {
		return nil, err
	}
	switch format {
	case WCSP:
		problem, err = wcsp.Read(ctx, files[0])
	case DIMACS:
		problem, err = dimacs.Read(ctx, files[0], cmp.Or(o.Colors, defaultColors))
	case USC:
		problem, err = usc.Read(ctx, files[0])
	case LP:
		problem, err = lp.Read(ctx, files[0])
	case MPS:
		problem, err = mps.Read(ctx, files[0])
	case CFN:
		problem, err = cfn.Read(ctx, files[0])
	case XCSP:
		problem, err = xcsp.Read(ctx, files[0])
	default:
		problem, err = pydcop.Read(ctx, files)
	}
	if err != nil {
		return nil, err
	}
	if problem.Name == "" {
		problem.Name, _, _ = splitName(files[0].Name)
	}
	return problem, nil
}

func commonFormat(files []*source.File, forced string) (format string, err error) {
	for _, file := range files {
		if forced == "" {
			format, err = detect(file, len(files) == 1)
		} else if format, err = Canonical(forced); err != nil {
			err = file.Errorf(0, "%v", err)
		}
		if err != nil {
			return "", err
		}
		if len(files) > 1 && format != YAML {
			return "", file.Errorf(0, "only YAML files can be read together as one problem, and this is %s: give one file at a time", format)
		}
	}
	return format, nil
}
