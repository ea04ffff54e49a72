package parts

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/adopt/adopt/internal/cost/scale"
	"github.com/adopt/adopt/internal/problem/formats"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/messages"
)

// Boundary is a part as a private job sees it. The boundary variables are those of the constraints that touch
// several owners, and the totals in shared sums. The owner's other variables are its interior.
type Boundary struct {
	// Outline alone may leave the node. It has the boundary variables, and as its constraints the scopes of the tables
	// that remain once the interior is eliminated. All are sorted by name, so the file's order leaves no trace.
	// It has no cost, limit or hash of either, and names no constraint but the shared sums.
	Outline *messages.PartOutline

	// Problem has the part's variables, its limit, and the constraints that no other part counts.
	Problem *model.Problem
	// Variables gives the index in Problem of each variable of the outline, and Owned that of each that the part owns.
	Variables, Owned []int
	// Digests has a hash of the constraints behind each scope of the outline that other parts must have too, or nil.
	Digests [][]byte
	// Totals has one for each of the outline's.
	Totals []Total
}

// Boundary works out the part's boundary. It also has the variables of these passes, on which others have own costs.
func (h *Holder) Boundary(passes [][]byte) *Boundary {
	part, totals := withTotals(h.part)
	return hold(part, h.keys).boundary(totals, passes)
}

func (h *Holder) boundary(totals []Total, passes [][]byte) *Boundary {
	problem := h.counted
	problem.Limit = h.part.Problem.Limit
	b := &Boundary{Problem: &problem, Totals: totals}
	for variable, outlined := range h.Outline.Variables {
		if outlined.Owned {
			b.Owned = append(b.Owned, variable)
		}
	}
	places := h.findBoundary(b, passes)
	b.Outline = h.outlineBoundary(b)
	h.addPasses(b, places)
	for _, total := range totals {
		shape := &messages.PartSum{Name: total.Name, Among: total.Among, Scope: []int32{places[total.variable]}, TooMany: total.Values == nil}
		b.Outline.Totals = append(b.Outline.Totals, shape)
	}
	common, seals := h.commonScopes(places)
	for i, scope := range common {
		slices.SortFunc(seals[i], bytes.Compare)
		digest := sha256.Sum256(slices.Concat(seals[i]...))
		b.addScope(scope, digest[:])
	}
	for _, scope := range widest(h.ownScopes(places)) {
		b.addScope(scope, nil)
	}
	return b
}

// inside is the place in the outline of a variable that has none.
const inside = -1

// findBoundary sets b.Variables, and returns each variable's place among them.
func (h *Holder) findBoundary(b *Boundary, passes [][]byte) []int32 {
	found, owns := map[int]bool{}, ownership(h.part)
	for _, constraint := range h.problem.Constraints {
		if !touchesOthers(constraint, owns) {
			continue
		}
		for _, variable := range constraint.Scope {
			found[variable] = true
		}
	}
	for _, total := range b.Totals {
		found[total.variable] = true
	}
	given := map[string]bool{}
	for _, pass := range passes {
		given[string(pass)] = true
	}
	for _, variable := range b.Owned {
		if len(given) > 0 && given[string(h.keys.pass(h.problem.Variables[variable].Name))] {
			found[variable] = true
		}
	}
	variables := h.problem.Variables
	b.Variables = slices.SortedFunc(maps.Keys(found), func(a, b int) int { return strings.Compare(variables[a].Name, variables[b].Name) })
	places := slices.Repeat([]int32{inside}, len(variables))
	for place, variable := range b.Variables {
		places[variable] = int32(place)
	}
	return places
}

// addPasses marks the others' variables in constraints of this part alone, since their owners know nothing of those.
func (h *Holder) addPasses(b *Boundary, places []int32) {
	for _, constraint := range h.Outline.Constraints {
		for _, variable := range constraint.Scope {
			if written := h.Outline.Variables[variable]; constraint.Alone && !written.Owned {
				b.Outline.Variables[places[variable]].Pass = h.keys.pass(written.Name)
			}
		}
	}
}

// Passes returns those of the variables that some boundaries mention and none owns.
func Passes(outlines []*messages.PartOutline) (passes [][]byte) {
	owned := map[string]bool{}
	for _, outline := range outlines {
		for _, variable := range outline.Variables {
			owned[variable.Name] = owned[variable.Name] || variable.Owned
		}
	}
	for _, outline := range outlines {
		for _, variable := range outline.Variables {
			if variable.Pass != nil && !owned[variable.Name] {
				passes = append(passes, variable.Pass)
			}
		}
	}
	return passes
}

// outlineBoundary returns the outline without its scopes.
func (h *Holder) outlineBoundary(b *Boundary) *messages.PartOutline {
	shown := &formats.Part{Name: h.Outline.Name, Count: int(h.Outline.Count), Problem: &model.Problem{Maximize: h.problem.Maximize}}
	for place, variable := range b.Variables {
		shown.Problem.Variables = append(shown.Problem.Variables, h.problem.Variables[variable])
		if h.Outline.Variables[variable].Owned {
			shown.Owned = append(shown.Owned, place)
		}
	}
	outline := outlineVariables(shown)
	outline.Survey = encodeSurvey(scale.Take(shown.Problem, nil))
	outline.KeyCheck = h.Outline.KeyCheck
	return outline
}

// addScope names a scope by its variables. One that parts have in common gets a blank seal, so that Unite still checks
// that they all have it.
func (b *Boundary) addScope(scope []int32, digest []byte) {
	names := make([]string, len(scope))
	for i, place := range scope {
		names[i] = b.Outline.Variables[place].Name
	}
	shape := &messages.PartConstraint{Name: strings.Join(names, ", "), Scope: scope, Alone: digest == nil}
	if digest != nil {
		shape.Seal = []byte{0}
	}
	b.Outline.Constraints = append(b.Outline.Constraints, shape)
	b.Digests = append(b.Digests, digest)
}

// commonScopes returns the distinct scopes that touch another owner, in order, and the seals of the constraints on each.
func (h *Holder) commonScopes(places []int32) (scopes [][]int32, seals [][][]byte) {
	byScope := map[string][][]byte{}
	for _, constraint := range h.Outline.Constraints {
		if constraint.Seal == nil {
			continue
		}
		scope := onBoundary(constraint.Scope, places)
		key := fmt.Sprint(scope)
		if byScope[key] == nil {
			scopes = append(scopes, scope)
		}
		byScope[key] = append(byScope[key], constraint.Seal)
	}
	slices.SortFunc(scopes, slices.Compare)
	for _, scope := range scopes {
		seals = append(seals, byScope[fmt.Sprint(scope)])
	}
	return scopes, seals
}

// ownScopes returns what the owner's own constraints leave on the boundary. Each connected region of the interior
// leaves one table, on the boundary variables next to it.
func (h *Holder) ownScopes(places []int32) (scopes [][]int32) {
	regions := make([]int32, len(places)) // a union-find forest
	for variable := range regions {
		regions[variable] = int32(variable)
	}
	regionOf := func(variable int32) int32 {
		for regions[variable] != variable {
			regions[variable] = regions[regions[variable]]
			variable = regions[variable]
		}
		return variable
	}
	isInside := func(variable int32) bool { return places[variable] == inside }
	touched := map[int32][]int32{} // the variables of the constraints on each interior variable, if it is their first
	for _, constraint := range h.Outline.Constraints {
		first := slices.IndexFunc(constraint.Scope, isInside)
		if first < 0 {
			if constraint.Seal == nil {
				scopes = append(scopes, onBoundary(constraint.Scope, places))
			}
			continue
		}
		anchor := constraint.Scope[first]
		touched[anchor] = append(touched[anchor], constraint.Scope...)
		for _, variable := range constraint.Scope {
			if isInside(variable) {
				regions[regionOf(variable)] = regionOf(anchor)
			}
		}
	}
	byRegion := map[int32][]int32{}
	for anchor, variables := range touched {
		byRegion[regionOf(anchor)] = append(byRegion[regionOf(anchor)], variables...)
	}
	for _, variables := range byRegion {
		scopes = append(scopes, onBoundary(variables, places))
	}
	// Every boundary variable is in some table, so that nobody sees whether its owner has wishes for it.
	for variable, place := range places {
		if place != inside && h.Outline.Variables[variable].Owned {
			scopes = append(scopes, []int32{place})
		}
	}
	return scopes
}

// onBoundary returns the places of those variables that have one, sorted and without repeats.
func onBoundary(variables, places []int32) (scope []int32) {
	for _, variable := range variables {
		if places[variable] != inside {
			scope = append(scope, places[variable])
		}
	}
	slices.Sort(scope)
	return slices.Compact(scope)
}

// widest leaves out each scope that is empty or lies within another, which would only show more of the interior.
func widest(scopes [][]int32) (kept [][]int32) {
	slices.SortFunc(scopes, func(a, b []int32) int { return cmp.Or(len(b)-len(a), slices.Compare(a, b)) })
	keptOn := map[int32][][]int32{}
	for _, scope := range scopes {
		covers := func(wider []int32) bool {
			return !slices.ContainsFunc(scope, func(place int32) bool { return !slices.Contains(wider, place) })
		}
		if len(scope) == 0 || slices.ContainsFunc(keptOn[scope[0]], covers) {
			continue
		}
		kept = append(kept, scope)
		for _, place := range scope {
			keptOn[place] = append(keptOn[place], scope)
		}
	}
	return kept
}
