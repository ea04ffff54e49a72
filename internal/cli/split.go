package cli

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/adopt/adopt/internal/plan/parts"
	"github.com/adopt/adopt/internal/problem/atomicfile"
	"github.com/adopt/adopt/internal/problem/formats"
	"github.com/adopt/adopt/internal/problem/model"
)

// split holds the flags of "adopt split".
type split struct {
	input
	count   int
	byOwner bool
	folder  string
}

func splitCommand() *cobra.Command {
	s := &split{}
	command := &cobra.Command{
		Use:   "split FILE... (--by-owner | --parts N) -o DIR",
		Short: "Cut a problem into part files, one for each node",
		Long: "Cut a problem into part files, one for each node. A part has its own variables and the constraints that touch them.\n" +
			"Of a sum that spans parts, each gets only its own terms. --by-owner makes a part for each owner, under its name.\n" +
			"With --parts, each owner's variables stay together.",
		Example: "  adopt split examples/meetings.yaml --parts 3 -o parts\n  adopt node --part parts/part-1.yaml",
		RunE:    s.run,
	}
	s.addFlags(command)
	command.Flags().IntVar(&s.count, "parts", 0, "the number of parts")
	command.Flags().BoolVar(&s.byOwner, "by-owner", false, "make a part for each owner, named as its certificate is")
	command.Flags().StringVarP(&s.folder, "output", "o", "", "the folder to write")
	return command
}

func (s *split) run(command *cobra.Command, paths []string) error {
	if s.count < 0 || (s.count > 0) == s.byOwner || s.folder == "" {
		return &model.InputError{Cause: "give either the number of parts or --by-owner, and their folder, as in --parts 3 -o parts"}
	}
	problem, err := s.read(command.Context(), command, paths)
	if err != nil {
		return err
	}
	if err := formats.CheckPieces(problem, warner(command)); err != nil {
		return naming(paths, err)
	}
	all, err := s.cut(command, problem)
	if err != nil {
		return naming(paths, err)
	}
	if err := os.MkdirAll(s.folder, 0o777); err != nil {
		return &model.InputError{Cause: err.Error()}
	}
	for _, part := range all {
		if path := s.pathOf(part); isAmongInputs(path, paths, command.InOrStdin()) {
			return &model.InputError{File: path, Cause: "a part would replace the input: choose another folder"}
		}
	}
	for _, part := range all {
		if err := atomicfile.Write(s.pathOf(part), 0o666, func(w io.Writer) error { return formats.WritePart(w, part) }); err != nil {
			return err
		}
		_, _ = fmt.Fprintf(command.OutOrStdout(), "%s: %s, %s\n", s.pathOf(part),
			counted(int64(len(part.Owned)), "variable"), counted(int64(len(part.Problem.Constraints)+len(part.Shared)), "constraint"))
	}
	s.warnOfLeftovers(all, warner(command))
	return nil
}

func (s *split) cut(command *cobra.Command, problem *model.Problem) ([]*formats.Part, error) {
	if !s.byOwner {
		return parts.Split(command.Context(), problem, s.count, warner(command))
	}
	all, err := parts.SplitByOwner(problem)
	folded := map[string]bool{} // some file systems do not tell the cases apart
	for _, part := range all {
		if strings.ContainsAny(part.Name, `/\`) || strings.ContainsFunc(part.Name, unicode.IsControl) || folded[strings.ToLower(part.Name)] {
			return nil, &model.InputError{Cause: fmt.Sprintf("the owner %q cannot have a file of that name to itself: rename it", part.Name)}
		}
		folded[strings.ToLower(part.Name)] = true
	}
	return all, err
}

// warnOfLeftovers names the parts of an earlier split, which a wildcard would take along with the new ones.
func (s *split) warnOfLeftovers(written []*formats.Part, warn func(string)) {
	entries, _ := os.ReadDir(s.folder) // the parts are written, so a folder that cannot be listed is no failure
	pattern := "part-*.yaml"
	if s.byOwner {
		pattern = "*.yaml"
	}
	for _, entry := range entries {
		path := filepath.Join(s.folder, entry.Name())
		isPart, _ := filepath.Match(pattern, entry.Name())
		if isPart && !slices.ContainsFunc(written, func(part *formats.Part) bool { return s.pathOf(part) == path }) {
			warn(path + " is not of this split: remove it, or keep it apart from the new parts")
		}
	}
}

func (s *split) pathOf(part *formats.Part) string { return filepath.Join(s.folder, part.Name+".yaml") }
