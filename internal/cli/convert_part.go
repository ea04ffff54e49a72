package cli

import (
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/adopt/adopt/internal/plan/parts"
	"github.com/adopt/adopt/internal/problem/formats"
	"github.com/adopt/adopt/internal/problem/model"
)

// ownersPart holds the flags with which "adopt convert" makes a part.
type ownersPart struct {
	name, prefix  string
	shared, among []string
	count         int
}

func (p *ownersPart) addFlags(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&p.name, "as-part", "", "write the part of the owner with this name")
	flags.StringArrayVar(&p.shared, "shared", nil, "rows that other parts have terms in too, as ROW or ROW=OWNER,OWNER; * matches any text; may be repeated")
	flags.StringSliceVar(&p.among, "among", nil, "the owners who share those rows")
	flags.StringVar(&p.prefix, "prefix", "", "text to put before each variable's name, where owners' models use the same names")
	flags.IntVar(&p.count, "parts", 0, "how many parts the whole problem has, so that a missing one is always noticed")
}

func (p *ownersPart) check() error {
	switch {
	case p.name == "" && (len(p.shared)+len(p.among) > 0 || p.prefix != ""):
		return &model.InputError{Cause: "--shared, --among and --prefix make a part: name it with --as-part"}
	case len(p.among) > 0 && len(p.shared) == 0:
		return &model.InputError{Cause: "--among needs --shared, which names the rows that they share"}
	case p.count < 0:
		return &model.InputError{Cause: "--parts cannot be negative"}
	}
	return nil
}

// writePart takes a part, or a whole problem that is to become one.
func (c *convert) writePart(command *cobra.Command, part *formats.Part) error {
	format, err := formats.OutputFormat(c.output, c.to)
	switch {
	case err != nil:
		return err
	case format != formats.YAML && format != formats.JSON:
		return &model.InputError{Cause: "this is only one part of a problem, which only YAML and JSON can hold: give all the part files together"}
	case part.Name != "" && c.part.name != "":
		return &model.InputError{Cause: "this is a part already: leave out --as-part"}
	}
	if err := formats.CheckPieces(part.Problem, warner(command)); err != nil {
		return err
	}
	if part.Name == "" {
		if part, err = c.part.of(part.Problem); err != nil {
			return err
		}
	}
	write := func(w io.Writer) error { return formats.WritePartAs(w, part, format) }
	if c.output == formats.StandardStream {
		return write(fileOutput(command))
	}
	return blamePath(formats.WritePacked(c.output, write))
}

func (p *ownersPart) of(problem *model.Problem) (*formats.Part, error) {
	sharers, err := p.sharers(problem)
	if err != nil {
		return nil, err
	}
	for i := range problem.Variables {
		problem.Variables[i].Name = p.prefix + problem.Variables[i].Name
	}
	part, err := parts.OfModel(problem, p.name, sharers)
	if err != nil {
		return nil, err
	}
	part.Count = p.count
	return part, nil
}

// sharers returns the owners who share each row that --shared names. Of two flags on one row, the later counts.
func (p *ownersPart) sharers(problem *model.Problem) (map[string][]string, error) {
	sharers := map[string][]string{}
	for _, flag := range p.shared {
		rows, among := flag, p.among
		if before, owners, found := strings.Cut(flag, "="); found {
			rows, among = before, strings.Split(owners, ",")
		}
		patterns := []string{rows}
		if len(rowsLike(problem, rows)) == 0 { // a row's own name may have commas
			patterns = strings.Split(rows, ",")
		}
		for _, pattern := range patterns {
			names := rowsLike(problem, pattern)
			if len(names) == 0 {
				return nil, &model.InputError{Cause: fmt.Sprintf("--shared: no row with a variable in it is called %q", pattern)}
			}
			for _, name := range names {
				sharers[name] = among
			}
		}
	}
	return sharers, nil
}

func rowsLike(problem *model.Problem, pattern string) (names []string) {
	like := regexp.MustCompile("^" + strings.ReplaceAll(regexp.QuoteMeta(strings.ToValidUTF8(pattern, "")), `\*`, ".*") + "$")
	for _, c := range problem.Constraints {
		if c.Sum != nil && like.MatchString(c.Name) {
			names = append(names, c.Name)
		}
	}
	return slices.Compact(names)
}
