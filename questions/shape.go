package questions

import (
	"context"
	"slices"

	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/plan/job"
	"github.com/adopt/adopt/internal/problem/model"
)

// shape is all that a question knows of its problem. No cost is among it, so files and parts take the same loops.
type shape struct {
	names   []string
	domains []*model.Domain
	rules   []*rule
	// parts has a single one without a name for a file.
	parts    []part
	versions []dcop.Part
	maximize bool
	// limited says that there is a limit on the total.
	limited bool
}

// part is some constraints that are held together.
type part struct {
	name string
	seal []byte
	// variables has the problem's index of each that it knows.
	variables []int32
}

// rule is a constraint as its author wrote it. It may be held in several parts, or as several pieces.
type rule struct {
	dcop.Source
	scope  []int
	places []place
	hard   bool
	// isSum is not set for a formula that was read as one, whose limits are no longer as written.
	isSum bool
}

// place is a constraint of a part.
type place struct {
	part  int
	index int32
}

// holders are whoever has the constraints. They take a value index for each variable.
type holders interface {
	// differences lists the rules that cost something else under one assignment than under another.
	differences(ctx context.Context, before, after []int) ([]Difference, error)
	// use fills in a sum's shares, and its limits if those may be known.
	use(ctx context.Context, sum *rule, values []int, into *SumExplanation) error
}

// isAbout reports whether a solve, which may have ended before it had any parts, had the same as the shape.
func (s *shape) isAbout(solved []dcop.Part) bool {
	same := func(a, b dcop.Part) bool { return a.Name == b.Name && a.Version == b.Version }
	return solved == nil || slices.EqualFunc(s.versions, solved, same)
}

// valuesOf takes an assignment of all variables.
func (s *shape) valuesOf(assignment dcop.Assignment) []int {
	values := make([]int, len(assignment))
	for variable, binding := range assignment {
		values[variable] = s.domains[variable].Index(binding.Value)
	}
	return values
}

// left lists the values that a variable keeps.
func (s *shape) left(kept job.Kept, variable int) []int32 {
	if kept != nil && kept[variable] != nil {
		return kept[variable]
	}
	return upTo(len(s.domains[variable].Values))
}

// copyOf returns a list for each variable that may be replaced.
func (s *shape) copyOf(kept job.Kept) job.Kept {
	copied := make(job.Kept, len(s.names))
	copy(copied, kept)
	return copied
}

func upTo(count int) []int32 {
	indexes := make([]int32, count)
	for i := range indexes {
		indexes[i] = int32(i)
	}
	return indexes
}

func without(values []int32, value int) []int32 {
	return slices.DeleteFunc(slices.Clone(values), func(other int32) bool { return int(other) == value })
}

func (r *rule) addOwner(owner string) {
	if at, known := slices.BinarySearch(r.Owners, owner); !known && owner != "" {
		r.Owners = slices.Insert(r.Owners, at, owner)
	}
}
