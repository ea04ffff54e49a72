package tree

import (
	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/algorithms/tree/standing"
)

// Claims implements algorithm.Auditable. It has ShiftedClaims too, unless costs are shifted.
// Shifts move cost into and out of subtrees, so only a whole component still costs the same.
func (m *machine) Claims() []algorithm.Claim {
	plain, shifted := m.claims()
	if root := m.agent.Root; root != nil {
		plain = append(plain, algorithm.Claim{Subtree: m.agent.Role.Id, Lower: root.Lower, Upper: root.Upper})
	}
	if m.agent.Plan.Shifts == 0 {
		return append(plain, shifted...)
	}
	return plain
}

// ShiftedClaims returns the claims that are about shifted costs, and the level of those shifts.
func (m *machine) ShiftedClaims() (claims []algorithm.Claim, level int) {
	_, claims = m.claims()
	return claims, int(m.agent.Edition.Shifts)
}

func (m *machine) claims() (plain, shifted []algorithm.Claim) {
	for _, step := range m.steps {
		if auditor, ok := step.(standing.Auditor); ok {
			morePlain, moreShifted := auditor.Claims()
			plain, shifted = append(plain, morePlain...), append(shifted, moreShifted...)
		}
	}
	return plain, shifted
}
