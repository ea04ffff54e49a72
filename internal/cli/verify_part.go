package cli

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/plan/parts"
	"github.com/adopt/adopt/internal/problem/formats"
	"github.com/adopt/adopt/internal/problem/formats/source"
	"github.com/adopt/adopt/internal/problem/model"
)

// ownTotal is what one owner puts into a shared sum.
type ownTotal struct {
	Name  string       `json:"name"`
	Total *dcop.Number `json:"total"`
}

// verifyPart checks an owner's result against its part alone.
func (v *verify) verifyPart(command *cobra.Command, part *formats.Part, file *source.File) error {
	claimed, err := parseResult(file)
	if err != nil {
		return err
	}
	values, err := valueIndexes(part.Problem, slices.Concat(claimed.assignment, claimed.neighbors))
	if err == nil {
		err = checkAssigned(part.Problem, values, part.Owned)
	}
	if err != nil {
		return file.Errorf(0, "%v", err)
	}
	checked := *part
	checked.Problem = withoutUnassigned(part.Problem, values)
	unchecked := len(part.Problem.Constraints) - len(checked.Problem.Constraints)
	if unchecked > 0 && (claimed.neighbors != nil || claimed.cost != nil) {
		return file.Errorf(0, `the result's "neighbours" lack a variable that the part's constraints mention`)
	}
	if unchecked > 0 {
		warner(command)(fmt.Sprintf("the result has no values of other owners, which leaves %s unchecked", counted(int64(unchecked), "constraint")))
	}
	bill := newBill(checked.Problem, values, parts.OwnCost(&checked, values))
	bill.markCommon(part)
	for _, shared := range part.Shared {
		total := shared.Sum.Amount(shared.Sum.Total(shared.TupleOf(values)))
		bill.Shared = append(bill.Shared, ownTotal{shared.Name, (*dcop.Number)(total.Rat())})
	}
	if err := v.print(command, bill); err != nil {
		return err
	}
	if !bill.Feasible {
		return errors.New("the assignment breaks a hard constraint")
	}
	return claimed.checkCost(file, bill)
}

// withoutUnassigned keeps the constraints whose variables all have values.
func withoutUnassigned(p *model.Problem, values []int) *model.Problem {
	kept := *p
	kept.Constraints = slices.DeleteFunc(slices.Clone(p.Constraints), func(c model.Constraint) bool {
		return slices.Contains(c.TupleOf(values), unassigned)
	})
	return &kept
}

// markCommon marks the charges that are left out of a part's own cost.
func (b bill) markCommon(part *formats.Part) {
	common := parts.CommonNames(part)
	for i := range b.Charges {
		b.Charges[i].Common = common[b.Charges[i].Name]
	}
}
