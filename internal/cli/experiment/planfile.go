package experiment

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"
	"go.yaml.in/yaml/v3"

	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/internal/algorithms"
	"github.com/adopt/adopt/internal/decimalflag"
	"github.com/adopt/adopt/internal/problem/model"
)

// mostRuns keeps a plan's list of runs in memory.
const mostRuns = 1_000_000

// planReader reads one plan file. docs/guides/experiments.md gives the format.
type planReader struct {
	path string
	plan Plan
	// settings sets the plan's settings as the flags of "adopt solve" would.
	settings *pflag.FlagSet
}

// ReadPlan reads a plan, and checks all that it can without reading the problems. Faults are a *model.InputError.
func ReadPlan(path string, known algorithms.List) (*Plan, error) {
	r := &planReader{path: path, plan: Plan{Known: known, Settings: config.Default()}, settings: pflag.NewFlagSet("", pflag.ContinueOnError)}
	r.plan.Settings.Runtime = config.Cycles
	r.plan.Settings.AddFlags(r.settings)
	root, err := r.parse()
	if err != nil {
		return nil, err
	}
	for key, value := range entries(root) {
		if err := r.readEntry(key, value); err != nil {
			return nil, err
		}
	}
	if err := r.complete(); err != nil {
		return nil, &model.InputError{File: path, Cause: err.Error()}
	}
	return &r.plan, nil
}

func (r *planReader) parse() (*yaml.Node, error) {
	text, err := os.ReadFile(r.path)
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		err = failure.Err
	}
	var document yaml.Node
	if err == nil {
		err = decodeOnly(text, &document)
	}
	if err == nil && (len(document.Content) == 0 || document.Content[0].Kind != yaml.MappingNode) {
		err = errors.New("a plan is a YAML mapping with the keys problems, algorithms and seeds")
	}
	if err != nil {
		return nil, &model.InputError{File: r.path, Cause: err.Error()}
	}
	return document.Content[0], nil
}

// decodeOnly refuses a text with a second document, whose settings would be lost.
func decodeOnly(text []byte, document *yaml.Node) error {
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	err := decoder.Decode(document)
	for err == nil {
		var further any
		err = decoder.Decode(&further)
		if further != nil {
			return errors.New("a second YAML document begins: remove the --- between the settings")
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

func (r *planReader) readEntry(key, value *yaml.Node) error {
	switch key.Value {
	case "problems":
		return forEach(value, r.readSource)
	case "algorithms":
		return forEach(value, r.readEntrant)
	case "seeds":
		return forEach(value, r.readSeeds)
	case "algorithm", "seed":
		return r.errorAt(key, "unknown key %q: a plan lists %ss", key.Value, key.Value)
	}
	return r.set(r.settings, key, value)
}

// readSeeds reads "7" or "1..25".
func (r *planReader) readSeeds(node *yaml.Node) error {
	from, to, isRange := strings.Cut(node.Value, "..")
	if !isRange {
		to = from
	}
	first, firstErr := strconv.ParseUint(from, 10, 64)
	last, lastErr := strconv.ParseUint(to, 10, 64)
	if cmp.Or(firstErr, lastErr) != nil || last < first || last-first >= uint64(mostRuns-len(r.plan.Seeds)) {
		return r.errorAt(node, "give seeds as whole numbers or ranges, such as 1..25, and at most %d in all", mostRuns)
	}
	for offset := range last - first + 1 {
		r.plan.Seeds = append(r.plan.Seeds, first+offset)
	}
	return nil
}

func (r *planReader) complete() error {
	plan := &r.plan
	if len(plan.Seeds) == 0 {
		plan.Seeds = []uint64{plan.Settings.Seed}
	}
	switch runs := len(plan.Problems) * len(plan.Algorithms) * len(plan.Seeds); {
	case runs == 0:
		return errors.New("a plan needs at least one entry under problems, and one under algorithms")
	case runs > mostRuns:
		return fmt.Errorf("the plan has %d runs, over the limit of %d", runs, mostRuns)
	}
	if err := plan.Settings.Validate(); err != nil {
		return err
	}
	plan.SettingsName = changed(r.settings)
	for _, entrant := range plan.Algorithms {
		settings := entrant.in(plan.Settings)
		if _, err := plan.Known.Choose(algorithms.WantedBy(settings, settings.Aggregate)); err != nil {
			return err
		}
	}
	return nil
}

// set sets the flag that a key names.
func (r *planReader) set(flags *pflag.FlagSet, key, value *yaml.Node) error {
	switch {
	case flags.Lookup(key.Value) == nil:
		return r.errorAt(key, "unknown key %q: keys are spelt like flags (see docs/guides/experiments.md)", key.Value)
	case value.Kind != yaml.ScalarNode:
		return r.errorAt(value, "%s takes one value, spelt as on the command line", key.Value)
	}
	decimalflag.Apply(flags)
	if err := flags.Set(key.Value, value.Value); err != nil {
		return r.errorAt(value, "%v", err)
	}
	return nil
}

func (r *planReader) errorAt(node *yaml.Node, format string, args ...any) error {
	return &model.InputError{File: r.path, Line: node.Line, Cause: fmt.Sprintf(format, args...)}
}

// changed spells the flags that differ from their defaults.
func changed(flags *pflag.FlagSet) string {
	var words []string
	flags.Visit(func(flag *pflag.Flag) {
		if flag.Value.String() != flag.DefValue {
			words = append(words, flag.Name+"="+flag.Value.String())
		}
	})
	return strings.Join(words, " ")
}

// entries yields the keys and values of a mapping.
func entries(mapping *yaml.Node) iter.Seq2[*yaml.Node, *yaml.Node] {
	return func(yield func(key, value *yaml.Node) bool) {
		for entry := range slices.Chunk(mapping.Content, 2) {
			if !yield(entry[0], cmp.Or(entry[1].Alias, entry[1])) {
				return
			}
		}
	}
}

// forEach reads each item of a list, and takes anything else for a list of one.
func forEach(node *yaml.Node, read func(*yaml.Node) error) error {
	if node.Kind != yaml.SequenceNode {
		return read(node)
	}
	for _, item := range node.Content {
		if err := read(cmp.Or(item.Alias, item)); err != nil {
			return err
		}
	}
	return nil
}
