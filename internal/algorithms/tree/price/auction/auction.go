// Package auction is the root's side of the pricing. The auctioneer sets prices on the rows that owners share, from their
// totals alone. With those rounds it bounds the cost, searches for a proof, and looks for plans, in lanes that run side by side.
//
// Every lane is a chain of requests to the stewards, each with what follows its answers. A restart of any of them ends
// the epoch, and a new auction begins from the bounds that the supervisor holds.
package auction

import (
	"math"
	"math/rand/v2"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/algorithms/tree/price/piece"
	"github.com/adopt/adopt/internal/algorithms/tree/price/row"
	"github.com/adopt/adopt/messages"
)

// House is the agent that holds an auction.
type House interface {
	Send(to algorithm.ID, message algorithm.Message)
	// Stamp returns a number above all earlier ones, in any incarnation.
	Stamp() uint64
	// Bounds returns what is proved, and the highest cost that would still be worth finding if a plan of some cost stood.
	Bounds(cheapest int64) (lower, useful int64)
	// Raise takes a lower bound, Found the cost of a better plan, and Spend some runs and some work.
	Raise(by Activity, lower int64)
	Found(by Activity, cost int64)
	Spend(on Activity, runs, work int64)
}

// Activity is what a lane is doing.
type Activity int

// Pricing bounds the whole problem, and Branching searches it. The others look for plans: Mending lets the owners
// answer in turn, Diving fixes what prices lean to, and Refitting searches near the best plan.
const (
	Pricing Activity = iota
	Branching
	Mending
	Diving
	Refitting
)

// String returns the name in metrics.
func (a Activity) String() string { return [...]string{"price", "branch", "mend", "dive", "refit"}[a] }

// Terms are what an auction is held under.
type Terms struct {
	*messages.PricePlan
	Stewards []algorithm.ID
	// Top is the job's, and Upper the cost of the supervisor's plan, or Top.
	Top, Upper int64
	Random     *rand.Rand
}

// Auction is one epoch.
type Auction struct {
	Terms
	house  House
	epoch  uint64
	ticks  int
	seatOf func(algorithm.ID) int
	// enlisted has each steward's answer, and awaited counts those that are missing.
	enlisted []*messages.Enlisted
	awaited  int

	rows []sharedRow
	// rowsOf gives the row at each index of each steward.
	rowsOf [][]int32
	lanes  []*lane
	slots  []*book
	shelf

	// cheapest is the cost of the best plan, which may still be on its way to the supervisor.
	// Only plans up to ceiling are looked for, and none of those has been ruled out.
	cheapest, ceiling int64
	// distance is how far the next threshold is above the base's bound, in ticks. Plans are looked for at that scale.
	distance float64
	pace     pace
	tactics  []tactic
}

type sharedRow struct {
	piece.Limit
	row.Slopes
}

// New begins an epoch.
func New(house House, terms Terms) *Auction {
	a := &Auction{
		Terms: terms, house: house, epoch: house.Stamp(), ticks: row.Ticks(terms.Top), seatOf: algorithm.Positions(terms.Stewards, algorithm.Supervisor),
		enlisted: make([]*messages.Enlisted, len(terms.Stewards)), awaited: len(terms.Stewards), cheapest: terms.Upper, ceiling: terms.Top - 1,
	}
	a.broadcast(&messages.Enlist{Epoch: a.epoch})
	return a
}

func (a *Auction) broadcast(message algorithm.Message) {
	for _, steward := range a.Stewards {
		a.house.Send(steward, message)
	}
}

// Receive takes a steward's answer.
func (a *Auction) Receive(from algorithm.ID, message algorithm.Message) {
	if answer, ok := message.(interface{ GetEpoch() uint64 }); !ok || answer.GetEpoch() != a.epoch {
		return
	}
	seat := a.seatOf(from)
	switch message := message.(type) {
	case *messages.Enlisted:
		a.enlisted[seat] = message
		if a.awaited--; a.awaited == 0 {
			a.open()
		}
	case *messages.Quote:
		l := a.lanes[message.Lane]
		l.quotes[seat] = message
		l.arrive(message.Effort)
	case *messages.Proposal:
		l := a.lanes[message.Lane]
		l.proposals[seat] = message
		l.arrive(message.Effort)
	}
}

// Spent reports whether the auction has proved all that it can, and yet the proof is not done. That happens if the error
// bound leaves less room than it did, and a new auction must then follow.
func (a *Auction) Spent() bool {
	lower, useful := a.house.Bounds(a.cheapest)
	return a.ceiling < lower && lower <= useful
}

// cutoff is the highest cost that is looked for.
func (a *Auction) cutoff() int64 {
	_, useful := a.house.Bounds(a.cheapest)
	a.ceiling = min(a.ceiling, useful)
	return a.ceiling
}

func (a *Auction) lower() int64 {
	lower, _ := a.house.Bounds(a.cheapest)
	return lower
}

func (a *Auction) over() bool { return a.lower() > a.cutoff() }

// unit is one of cost, in ticks.
func (a *Auction) unit() float64 { return math.Ldexp(1, a.ticks) }

// margin is added to a gap, in ticks, so that one of nothing still has a size.
func (a *Auction) margin() float64 { return a.unit() / 3 }

// units rounds a bound in ticks up to whole costs.
func (a *Auction) units(bound int64) int64 { return (bound + 1<<a.ticks - 1) >> a.ticks }

// open matches the stewards' rows, and sets the lanes going.
func (a *Auction) open() {
	numbers := map[string]int32{}
	var totals []float64
	var costs, variables, bytes float64
	for _, enlisted := range a.enlisted {
		rows := make([]int32, len(enlisted.Rows))
		for i, shared := range enlisted.Rows {
			number, known := numbers[string(shared.Key)]
			if !known {
				number = int32(len(a.rows))
				numbers[string(shared.Key)] = number
				a.rows = append(a.rows, sharedRow{Limit: piece.Limit{Least: shared.Least, Most: shared.Most, Under: shared.Under, Over: shared.Over}})
				totals = append(totals, 0)
			}
			rows[i] = number
			totals[number] += math.Ldexp(1, int(shared.TotalBits))
		}
		a.rowsOf = append(a.rowsOf, rows)
		costs += math.Ldexp(1, int(enlisted.CostBits))
		variables += float64(enlisted.Variables)
		bytes += float64(enlisted.StateBytes)
	}
	for r := range a.rows {
		a.rows[r].Slopes = row.SlopesOf(a.rows[r].Limit, row.MostPrice(len(a.rows), math.Ilogb(totals[r])+1))
	}
	a.room = int(float64(a.Memory) / (bytes + float64(64*len(a.rows))))
	a.slots = []*book{a.origin(firstStiffness * max(costs/variables, a.unit()))}
	a.tactics = newTactics()
	(&prover{lane: a.newLane()}).begin()
}

// firstStiffness is that of the first rounds, as a part of a variable's mean range of cost. It adapts from there.
const firstStiffness = 0.6

// consider takes the proposals of a lane as the best plan, if they are.
func (l *lane) consider(proposals []*messages.Proposal) (better bool) {
	totals, cost := make([]int64, len(l.rows)), int64(0)
	for seat, proposal := range proposals {
		cost = min(piece.Out, cost+proposal.Cost)
		for i, total := range proposal.Totals {
			totals[l.rowsOf[seat][i]] += total
		}
	}
	for r, total := range totals {
		cost = min(piece.Out, cost+l.rows[r].Cost(total))
	}
	if cost >>= l.ticks; cost >= l.cheapest {
		return false
	}
	l.cheapest = cost
	l.gains++
	l.house.Found(l.activity, cost)
	l.broadcast(&messages.Keep{Epoch: l.epoch, Lane: l.number, Stamp: l.house.Stamp(), Cost: cost})
	return true
}
