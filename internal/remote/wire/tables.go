package wire

import (
	"errors"

	"github.com/adopt/adopt/messages"
)

// Pack puts shares in a deployment. A table that several constraints have in common crosses the network once.
func Pack(deploy *messages.Deploy, shares []*messages.Share) {
	positions := map[*int64]int32{}
	for _, share := range shares {
		packed := &messages.Share{Role: share.Role, Terms: share.Terms}
		for _, constraint := range share.Constraints {
			position := int32(len(deploy.Tables))
			if len(constraint.Costs) > 0 {
				if earlier, sent := positions[&constraint.Costs[0]]; sent {
					position, constraint = earlier, &messages.Constraint{Scope: constraint.Scope}
				} else {
					positions[&constraint.Costs[0]] = position
				}
			}
			deploy.Tables, packed.Constraints = append(deploy.Tables, position), append(packed.Constraints, constraint)
		}
		deploy.Shares = append(deploy.Shares, packed)
	}
}

// Unpack gives each constraint of a deployment that has arrived its table back.
func Unpack(deploy *messages.Deploy) error {
	var all []*messages.Constraint
	for _, share := range deploy.Shares {
		all = append(all, share.Constraints...)
	}
	if len(all) != len(deploy.Tables) {
		return errors.New("the constraints and their tables differ in number")
	}
	for i, constraint := range all {
		position := deploy.Tables[i]
		if position < 0 || int(position) > i {
			return errors.New("a constraint has no table")
		}
		table := all[position]
		constraint.Sparse, constraint.Costs, constraint.Tuples, constraint.Fallback = table.Sparse, table.Costs, table.Tuples, table.Fallback
	}
	return nil
}
