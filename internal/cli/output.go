package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/adopt/adopt/internal/problem/atomicfile"
	"github.com/adopt/adopt/internal/problem/formats"
	"github.com/adopt/adopt/internal/problem/model"
)

func writeJSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}

// save writes a whole file or none. An empty path asks for none.
func save(path string, write func(io.Writer) error) error {
	if path == "" {
		return nil
	}
	return atomicfile.Write(path, 0o666, write)
}

// forgivingWriter keeps its first error for later, so that a full disk does not cost a run its result.
type forgivingWriter struct {
	w   io.Writer
	err error
}

func (f *forgivingWriter) Write(text []byte) (int, error) {
	if f.err == nil {
		_, f.err = f.w.Write(text)
	}
	return len(text), nil
}

// checkOutputs finds before a long run what would stop its files from being saved. It skips empty paths.
// The config file counts among the inputs.
func checkOutputs(command *cobra.Command, inputs []string, outputs ...string) error {
	inputs = append(slices.Clone(inputs), command.Flag(configFlag).Value.String())
	for i, path := range outputs {
		var cause string
		info, err := os.Stat(path)
		switch {
		case path == "":
		case path == formats.StandardStream:
			return &model.InputError{Cause: "standard output carries only the result: name a file in place of -"}
		case err == nil && info.IsDir():
			cause = "this is a folder: name a file"
		case err == nil && !info.Mode().IsRegular(): // a device or pipe is not replaced
			cause = whyUnwritable(path)
		case isAmongInputs(path, inputs, command.InOrStdin()):
			cause = "the output would replace an input: choose another name"
		case slices.ContainsFunc(outputs[:i], func(other string) bool { return replaceEachOther(path, other) }):
			cause = "two outputs have this name"
		default:
			cause = whyUnwritable(path)
		}
		if cause != "" {
			return &model.InputError{File: path, Cause: cause}
		}
	}
	return nil
}

// whyUnwritable is empty for a path that can be saved to.
func whyUnwritable(path string) string {
	err := atomicfile.Check(path)
	if err == nil {
		return ""
	}
	if failure, ok := errors.AsType[*os.PathError](err); ok {
		err = failure.Err
	}
	return fmt.Sprint("cannot be written: ", err)
}

// replaceEachOther is false for two streams, which take one output after the other.
func replaceEachOther(path, other string) bool {
	switch {
	case other == "", atomicfile.IsDescriptor(path) && atomicfile.IsDescriptor(other):
		return false
	case atomicfile.IsDescriptor(path), atomicfile.IsDescriptor(other):
		info, err := os.Stat(other)
		return err == nil && isFile(path, info)
	}
	return atomicfile.Target(path) == atomicfile.Target(other)
}

// checkApartFromResult refuses outputs that would replace the file to which the result is printed.
func checkApartFromResult(command *cobra.Command, outputs ...string) error {
	stdout, ok := unescaped(command.OutOrStdout()).(*os.File)
	if !ok {
		return nil
	}
	info, err := stdout.Stat()
	for _, path := range outputs {
		if err == nil && isFile(path, info) && !atomicfile.IsDescriptor(path) {
			return &model.InputError{File: path, Cause: "standard output goes to this file too: choose another name, or /dev/stdout to add to it"}
		}
	}
	return nil
}

func isFile(path string, file os.FileInfo) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular() && os.SameFile(info, file)
}

func addReportFlag(command *cobra.Command, path *string) {
	command.Flags().StringVar(path, "report", "", "write a self-contained HTML page to this `file`")
	_ = command.MarkFlagFilename("report", "html")
}
