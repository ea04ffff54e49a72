// Package steward is an owner's side of the pricing. One of the owner's agents is handed the shares of the others, cuts
// them into pieces, and answers the auctioneer's prices. Its answers hold totals, never a term or a constraint's cost.
package steward

import (
	"slices"

	"github.com/adopt/adopt/algorithm"
	"github.com/adopt/adopt/internal/algorithms/tree/price/cutting"
	"github.com/adopt/adopt/internal/algorithms/tree/price/piece"
	"github.com/adopt/adopt/internal/algorithms/tree/price/row"
	"github.com/adopt/adopt/messages"
)

// Steward answers for one owner's agents in one component. Each answer follows from the messages of its epoch alone.
type Steward struct {
	*holding
	workspace
	id         algorithm.ID
	rehearsals int
	// trueCharge makes breaking a hard row as dear as Top.
	trueCharge row.Charge

	lanes map[int32]*lane
	slots map[int32]*saved
	// best is the owner's part of the best plan, or nil if it has none yet.
	best []int32
	// experience is indexed by variable, and usual is that of all together.
	experience []experience
	usual      experience
}

// workspace is memory that no call leaves anything in.
type workspace struct {
	scratch piece.Scratch
	// seen and rooms are indexed by row. Between calls, no row has been seen.
	seen       []sighting
	rooms      []room
	marks      []termRange
	ranges     []termRange
	difference []total
	picks      []int32
	free       []int32
	weights    []float64
}

// sighting is where a row stands in a list that is being made, and how many options have had an entry in it.
type sighting struct{ at, options int32 }

// New cuts a pool into pieces. stewards counts those of the component.
func New(pool cutting.Pool, stewards int, slow bool) *Steward {
	s := &Steward{holding: newHolding(cutting.New(pool), stewards), id: pool.Steward}
	top := float64(pool.Top << pool.Ticks)
	s.trueCharge = row.Charge{Floor: -top, Ceiling: top}
	if slow {
		s.rehearsals = slowRehearsals
	}
	s.seen, s.rooms = make([]sighting, len(s.rows)), make([]room, len(s.rows))
	s.picks, s.experience = make([]int32, len(s.variables)), make([]experience, len(s.variables))
	for v := range s.variables {
		if size := int(s.first[v+1] - s.first[v]); size > len(s.weights) {
			s.weights = make([]float64, size)
		}
	}
	s.slots = map[int32]*saved{0: s.origin()}
	return s
}

// Enlist begins an epoch.
func (s *Steward) Enlist(epoch uint64) *messages.Enlisted {
	origin := s.slots[0]
	s.lanes, s.slots = map[int32]*lane{}, map[int32]*saved{0: origin}
	enlisted := &messages.Enlisted{
		Epoch: epoch, Reach: &messages.Reach{Rows: origin.listed[:s.shared], Listed: origin.listed[:s.shared]},
		Variables: int32(len(s.variables)), CostBits: int32(s.costBits()), StateBytes: origin.bytes(),
		Starts: slices.ContainsFunc(s.variables, func(v variable) bool { return v.start != none }),
	}
	for r, held := range s.rows[:s.shared] {
		limit := held.Limit
		enlisted.Rows = append(enlisted.Rows, &messages.SharedRow{
			Key: []byte(held.key), Least: limit.Least, Most: limit.Most, Under: limit.Under, Over: limit.Over, TotalBits: int32(held.totalBits),
		})
		enlisted.Reach.Least = append(enlisted.Reach.Least, origin.ledgers[r].least)
		enlisted.Reach.Most = append(enlisted.Reach.Most, origin.ledgers[r].most)
	}
	return enlisted
}

// Quote does one round of prices.
func (s *Steward) Quote(tender *messages.Tender) *messages.Quote {
	return s.lane(tender.Lane).quote(tender)
}

// Mend begins a plan, or takes a turn at it.
func (s *Steward) Mend(mend *messages.Mend) *messages.Proposal { return s.lane(mend.Lane).mend(mend) }

// Keep makes a lane's last proposal the best plan, and returns the members' values in it.
func (s *Steward) Keep(keep *messages.Keep) *messages.Portion {
	s.best = append(s.best[:0], s.lane(keep.Lane).proposed...)
	portion := &messages.Portion{Stamp: keep.Stamp, Cost: keep.Cost}
	for v, value := range s.best {
		if agent := s.variables[v].agent; agent != none {
			portion.Variables, portion.Values = append(portion.Variables, agent), append(portion.Values, value)
		}
	}
	return portion
}

func (s *Steward) lane(number int32) *lane {
	if s.lanes[number] == nil {
		s.lanes[number] = s.newLane()
	}
	return s.lanes[number]
}

func (s *Steward) slot(number int32) *saved {
	if s.slots[number] == nil {
		s.slots[number] = &saved{}
	}
	return s.slots[number]
}
