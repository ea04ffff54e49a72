package formats

import (
	"bufio"
	"context"
	"io"

	"github.com/adopt/adopt/internal/problem/formats/pydcop"
	"github.com/adopt/adopt/internal/problem/formats/source"
	"github.com/adopt/adopt/internal/problem/formats/tables"
	"github.com/adopt/adopt/internal/problem/model"
)

// Part is one owner's share of a problem. ReadFiles reads all of a problem's part files as the whole, and refuses fewer.
type Part = pydcop.Part

// ReadPart reads one part file.
func ReadPart(ctx context.Context, path string, o Options) (*Part, error) {
	return interruptibly(ctx, o, func(o Options) (*Part, error) {
		file, err := loadPath(ctx, path, o)
		if err != nil {
			return nil, err
		}
		return pydcop.ReadPart(ctx, file)
	})
}

// ReadAny is ReadFiles, but also takes one part alone. It returns a whole problem as a part without a name.
func ReadAny(ctx context.Context, paths []string, o Options) (*Part, error) {
	return interruptibly(ctx, o, func(o Options) (*Part, error) {
		files, err := load(ctx, paths, o)
		if err != nil {
			return nil, err
		}
		if format, _ := commonFormat(files, o.Format); format == YAML {
			return pydcop.ReadAny(ctx, files)
		}
		problem, err := parse(ctx, files, o)
		return &Part{Problem: problem}, err
	})
}

// Rehearsal is a problem, with what nodes would make of its files if those are parts.
type Rehearsal struct {
	Problem *model.Problem
	// Parts has each file that can be read alone, and Unfit says why each other cannot.
	Parts []*Part
	Unfit []error
}

// ReadRehearsal is ReadFiles, but also reads each of a problem's part files alone.
func ReadRehearsal(ctx context.Context, paths []string, o Options) (*Rehearsal, error) {
	return interruptibly(ctx, o, func(o Options) (*Rehearsal, error) {
		files, err := load(ctx, paths, o)
		if err != nil {
			return nil, err
		}
		problem, err := parse(ctx, files, o)
		if err != nil || !problem.InParts {
			return &Rehearsal{Problem: problem}, err
		}
		rehearsal := &Rehearsal{Problem: problem}
		for _, file := range files {
			silent := &source.File{Name: file.Name, Text: file.Text} // it has given its warnings
			if part, err := pydcop.ReadPart(ctx, silent); err != nil {
				rehearsal.Unfit = append(rehearsal.Unfit, err)
			} else {
				rehearsal.Parts = append(rehearsal.Parts, part)
			}
		}
		return rehearsal, ctx.Err()
	})
}

// WritePart writes a part as YAML. Parts know a shared constraint by its name, so every part's constraints
// must be named from one call of ConstraintNames on the whole problem.
func WritePart(w io.Writer, part *Part) error {
	buffered := bufio.NewWriter(w)
	pydcop.WritePart(buffered, part)
	return buffered.Flush()
}

// WritePartAs is WritePart in YAML or JSON.
func WritePartAs(w io.Writer, part *Part, format string) error {
	if format != JSON {
		return WritePart(w, part)
	}
	if err := pydcop.CheckJSON(part.Problem); err != nil {
		return err
	}
	buffered := bufio.NewWriter(w)
	pydcop.WriteJSON(buffered, part)
	return buffered.Flush()
}

// ConstraintNames returns a distinct name for each constraint: its own, unless that is empty or taken.
func ConstraintNames(p *model.Problem) []string { return tables.ConstraintNames(p) }
