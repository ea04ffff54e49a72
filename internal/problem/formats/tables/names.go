package tables

import (
	"cmp"
	"strconv"

	"github.com/adopt/adopt/internal/problem/model"
)

// Unique renames as little as it can to make names distinct and non-empty. The first of equal names keeps its own.
func Unique(names []string, fallback string) []string {
	taken := make(map[string]bool, len(names))
	unique := make([]string, len(names))
	for i, name := range names {
		if name != "" && !taken[name] {
			unique[i], taken[name] = name, true
		}
	}
	suffixes := map[string]int{}
	for i, name := range names {
		for stem := cmp.Or(name, fallback); unique[i] == ""; {
			suffixes[stem]++
			if candidate := stem + "_" + strconv.Itoa(suffixes[stem]); !taken[candidate] {
				unique[i], taken[candidate] = candidate, true
			}
		}
	}
	return unique
}

// ConstraintNames returns a distinct name for each constraint.
func ConstraintNames(p *model.Problem) []string {
	names := make([]string, len(p.Constraints))
	for i, constraint := range p.Constraints {
		names[i] = constraint.Name
	}
	return Unique(names, "c")
}

// Domains returns the domains in order of first use, and a distinct name for each.
func Domains(p *model.Problem) (domains []*model.Domain, nameOf map[*model.Domain]string) {
	nameOf = map[*model.Domain]string{}
	var names []string
	for _, variable := range p.Variables {
		if _, seen := nameOf[variable.Domain]; !seen {
			nameOf[variable.Domain] = ""
			domains, names = append(domains, variable.Domain), append(names, variable.Domain.Name)
		}
	}
	for i, name := range Unique(names, "d") {
		nameOf[domains[i]] = name
	}
	return domains, nameOf
}

// Owners returns the owners in order of first use, and the names of each one's variables.
func Owners(p *model.Problem) (owners []string, owned map[string][]string) {
	owned = map[string][]string{}
	for _, variable := range p.Variables {
		if variable.Owner == "" {
			continue
		}
		if owned[variable.Owner] == nil {
			owners = append(owners, variable.Owner)
		}
		owned[variable.Owner] = append(owned[variable.Owner], variable.Name)
	}
	return owners, owned
}

// LimitBinds reports whether the problem has a limit that might forbid a total that no single constraint forbids.
func LimitBinds(p *model.Problem) bool {
	if p.Limit == nil {
		return false
	}
	var worst model.Adder
	for _, constraint := range p.Constraints {
		least, greatest := p.Span(&constraint)
		if p.Maximize {
			worst.Add(least)
		} else {
			worst.Add(greatest)
		}
	}
	return model.Reaches(worst.Rat(), p.Limit.Rat(), p.Maximize)
}

// CostText spells a finite cost as a float if it is past 64 bits, where a formula or another tool would overflow.
func CostText(cost model.Cost) string {
	if _, exponent := cost.Parts(); exponent > 0 {
		return cost.String() + ".0"
	}
	return cost.String()
}
