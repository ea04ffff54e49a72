package formats

import (
	"bufio"
	"cmp"
	"compress/gzip"
	"errors"
	"fmt"
	"io"

	"github.com/ulikunitz/xz"

	"github.com/adopt/adopt/internal/problem/atomicfile"
	"github.com/adopt/adopt/internal/problem/formats/pydcop"
	"github.com/adopt/adopt/internal/problem/formats/wcsp"
	"github.com/adopt/adopt/internal/problem/formats/xcsp"
	"github.com/adopt/adopt/internal/problem/model"
)

// Write writes a tabulated problem as YAML, XCSP or wcsp. warn, if set, hears what the format cannot hold.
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
	if format != YAML {
		if p, err = p.WithoutSums(); err != nil {
			return &model.InputError{Cause: fmt.Sprintf("%v, and %s is written with tables only: write YAML", err, format)}
		}
	}
	buffered := bufio.NewWriter(w)
	switch format {
	case WCSP:
		err = wcsp.Write(buffered, p, warn)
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
			return Write(w, p, format, warn)
		}
		return errors.Join(Write(packer, p, format, warn), packer.Close())
	})
}

// OutputFormat returns the format that WriteFile would use, or a *model.InputError if it cannot write that.
func OutputFormat(path, format string) (string, error) {
	_, extension, packing := splitName(path)
	canonical, _ := Canonical(cmp.Or(format, extension))
	switch {
	case packing == ".bz2":
		return "", &model.InputError{File: path, Cause: "cannot write bzip2: use .gz or .xz"}
	case canonical == YAML || canonical == XCSP || canonical == WCSP:
		return canonical, nil
	case format != "":
		return "", &model.InputError{File: path, Cause: fmt.Sprintf("cannot write the format %q: use yaml, xcsp or wcsp", format)}
	}
	return "", &model.InputError{File: path, Cause: "the name of the output must end in .yaml, .xml or .wcsp, to give its format"}
}
