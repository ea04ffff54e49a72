package price

import (
	"math/rand/v2"

	"github.com/adopt/adopt/internal/algorithms/tree/price/auction"
	"github.com/adopt/adopt/internal/algorithms/tree/schedule"
	"github.com/adopt/adopt/internal/algorithms/tree/standing"
)

// Offer implements standing.Leader. No other step knows of sums, so one run lasts until the proof is done.
func (*step) Offer() (schedule.Offer, bool) {
	return schedule.Offer{Aim: schedule.Proof, Finishes: true}, true
}

// Begin implements standing.Leader.
func (s *step) Begin(int64) { s.house = &house{step: s, random: s.Random()} }

// house is what a root gives its auctions.
type house struct {
	*step
	random *rand.Rand
	// auction is nil once a steward has restarted.
	auction *auction.Auction
}

// keepOpen begins an auction if the last can do no more. It starts from the plan that the supervisor has confirmed, since
// the restart may have lost a better one.
func (h *house) keepOpen() {
	if h.auction == nil || h.auction.Spent() {
		h.auction = auction.New(h, auction.Terms{PricePlan: h.Plan.Price, Stewards: h.note.Stewards, Top: h.Top, Upper: h.Root.Upper, Random: h.random})
	}
}

// Bounds implements auction.House.
func (h *house) Bounds(cheapest int64) (lower, useful int64) {
	return h.Root.Lower, h.Root.UsefulBelow(min(cheapest, h.Root.Upper))
}

// Raise implements auction.House.
func (h *house) Raise(by auction.Activity, lower int64) {
	h.Root.BookTo(by.String())
	h.Root.Raise(lower)
	h.Root.ReportLower()
}

// Found implements auction.House.
func (h *house) Found(by auction.Activity, cost int64) {
	h.Root.BookTo(by.String())
	h.Root.Announce(cost)
}

// Spend implements auction.House.
func (h *house) Spend(on auction.Activity, runs, work int64) {
	h.Root.BookTo(on.String())
	h.Root.Spend(runs, work/standing.WorkPerEffort)
}
