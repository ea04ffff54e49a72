package formats

import (
	"bufio"
	"cmp"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/ulikunitz/xz"

	"github.com/adopt/adopt/internal/problem/atomicfile"
	"github.com/adopt/adopt/internal/problem/formats/linear"
	"github.com/adopt/adopt/internal/problem/formats/lp"
	"github.com/adopt/adopt/internal/problem/formats/mps"
	"github.com/adopt/adopt/internal/problem/formats/pydcop"
	"github.com/adopt/adopt/internal/problem/formats/tables"
	"github.com/adopt/adopt/internal/problem/formats/wcsp"
	"github.com/adopt/adopt/internal/problem/formats/xcsp"
	"github.com/adopt/adopt/internal/problem/model"
)

// Write writes a tabulated problem in a Writable format. warn, if set, hears what the format cannot hold.
func Write(w io.Writer, p *model.Problem, format string, warn func(string)) error {
	format, err := OutputFormat("", format)
	if err != nil {
		return err
	}
	if warn == nil {
		warn = func(string) {}
	}
	if err := CheckPieces(p, warn); err != nil {
		return err
	}
	isLinear := format == LP || format == MPS
	if isLinear || p.Maximize {
		p = withoutLimit(p, warn)
	}
	if format == XCSP || format == WCSP {
		if p, err = p.WithoutSums(); err != nil {
			return &model.InputError{Cause: fmt.Sprintf("%v, and %s is written with tables only: write YAML", err, format)}
		}
	}
	buffered := bufio.NewWriter(w)
	switch format {
	case WCSP:
		err = wcsp.Write(buffered, p, warn)
	case JSON:
		return WritePartAs(w, &Part{Problem: p}, JSON)
	case LP, MPS:
		err = writeLinear(buffered, p, format, warn)
	case XCSP:
		xcsp.Write(buffered, p, warn)
	default:
		pydcop.Write(buffered, p, warn)
	}
	if err != nil {
		return err
	}
	return buffered.Flush()
}

// withoutLimit is for a format that cannot state the problem's limit.
func withoutLimit(p *model.Problem, warn func(string)) *model.Problem {
	if tables.LimitBinds(p) {
		warn(fmt.Sprintf("the limit on the total is left out: an optimum of %s or worse means that there is no solution", p.Limit))
	}
	unlimited := *p
	unlimited.Limit = nil
	return &unlimited
}

func writeLinear(w *bufio.Writer, p *model.Problem, format string, warn func(string)) error {
	program, err := linear.Encode(p, warn)
	switch {
	case err != nil:
		return err
	case format == LP:
		lp.Write(w, program)
	default:
		mps.Write(w, program, warn)
	}
	return nil
}

// CheckPieces warns if a formula's pieces would mean something else in a file, and fails if they could have another optimum.
func CheckPieces(p *model.Problem, warn func(string)) error {
	f := p.SplitFormula()
	if f == nil {
		return nil
	}
	warn(fmt.Sprintf("the formula %q is written as its terms, which is the same only if costs are added up", f.Name))
	return p.CheckStorable()
}

// WriteFile writes a whole file or none. An empty format follows the extension, and a last .gz or .xz packs the file.
func WriteFile(path string, p *model.Problem, format string, warn func(string)) error {
	format, err := OutputFormat(path, format)
	if err != nil {
		return err
	}
	return WritePacked(path, func(w io.Writer) error { return Write(w, p, format, warn) })
}

// WritePacked writes a whole file or none, and packs it if its name ends in .gz or .xz.
func WritePacked(path string, write func(io.Writer) error) error {
	return atomicfile.Write(path, 0o666, func(w io.Writer) (err error) {
		var packer io.WriteCloser
		switch _, _, packing := splitName(path); packing {
		case ".gz":
			packer = gzip.NewWriter(w)
		case ".xz":
			if packer, err = xz.NewWriter(w); err != nil {
				return err
			}
		default:
			return write(w)
		}
		return errors.Join(write(packer), packer.Close())
	})
}

// OutputFormat returns the format that WriteFile would use, or a *model.InputError if it cannot write that.
func OutputFormat(path, format string) (string, error) {
	_, extension, packing := splitName(path)
	canonical, _ := Canonical(cmp.Or(format, extension))
	switch {
	case packing == ".bz2":
		return "", &model.InputError{File: path, Cause: "cannot write bzip2: use .gz or .xz"}
	case strings.EqualFold(cmp.Or(format, strings.TrimPrefix(extension, ".")), JSON):
		return JSON, nil
	case slices.Contains([]string{YAML, LP, MPS, XCSP, WCSP}, canonical):
		return canonical, nil
	case format != "":
		return "", &model.InputError{File: path, Cause: fmt.Sprintf("cannot write the format %q: use %s", format, Writable)}
	}
	return "", &model.InputError{File: path, Cause: "the name of the output must end in .yaml, .json, .lp, .mps, .xml or .wcsp, to give its format"}
}
