package parts

import (
	"fmt"
	"slices"

	"github.com/adopt/adopt/internal/problem/formats"
	"github.com/adopt/adopt/messages"
)

// Objections returns all that nodes and their supervisor would refuse a problem's parts for, by their own checks.
func Objections(rehearsal *formats.Rehearsal) []error {
	objections := slices.Clone(rehearsal.Unfit)
	var outlines []*messages.PartOutline
	for _, part := range rehearsal.Parts {
		if holder, err := Hold(part, Keys{}); err != nil {
			objections = append(objections, fmt.Errorf("%q: %w", part.Name, err))
		} else {
			outlines = append(outlines, holder.Outline)
		}
	}
	if objections != nil || outlines == nil { // the others would only seem to lack a part
		return objections
	}
	_, disagreements := unite(outlines)
	return disagreements
}
