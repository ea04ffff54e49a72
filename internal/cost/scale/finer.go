package scale

import (
	"math/big"

	"github.com/adopt/adopt/internal/cost/valuation"
	"github.com/adopt/adopt/internal/problem/model"
)

// worthwhileDecimals is the gain for which a search is given up and begun again, if that still leaves rounding.
// Fewer would mean more searches, and more would leave a search blind to small costs for longer.
const worthwhileDecimals = 3

// Finer returns a finer scale for a search that has proved a bound of lower units, and found an assignment with
// this total, which may be nil. Whatever costs more than that assignment is forbidden on the new scale, so a penalty
// that it avoids takes no digits. The result is nil if another search is not worth its time.
func (s *Scale) Finer(lower int64, total *big.Rat) *Scale {
	if s.Rounding == 0 {
		return nil
	}
	w := s.window
	if total != nil {
		w.ceiling = smaller(w.ceiling, s.Oriented(total))
	}
	if w.operator == valuation.MaxName { // a cost below the bound is never the worst, so it may count as the bound
		w.floor = s.Oriented(s.Total(lower))
	}
	next := w.scale()
	gain := next.Decimals - s.Decimals
	if next.Rounding == 0 || gain >= worthwhileDecimals || next.Faithful() && !s.Faithful() {
		return next
	}
	return nil
}

// Outgrown reports whether any assignment of so many units makes Finer find a finer scale.
func (s *Scale) Outgrown(upper int64) bool {
	gain := min(worthwhileDecimals, s.survey.Decimals-s.Decimals)
	return gain > 0 && upper+s.Rounding <= mostUnits/model.PowerOfTen(gain).Num().Int64()
}

// Capped returns the scale on which whatever is worse than a total is forbidden.
func (s *Scale) Capped(total *big.Rat) *Scale {
	w := s.window
	w.ceiling = smaller(w.ceiling, s.Oriented(total))
	return w.scale()
}
