package pack

import (
	"math/bits"

	"github.com/adopt/adopt/algorithm"
)

// These keep every sum within 63 bits. A price is at most Top, which has topBits, so a host's income is at most mostPriced,
// and the floors of mostAgents lie within 2^60 of 0.
const (
	topBits    = 40
	mostPriced = mostCliques << topBits
	mostAgents = 1 << 14
)

// mostLevel is the last, which ends after 4,096 iterations.
const mostLevel = 7

// Units are the fractions of a cost in which prices are counted.
type Units struct {
	shift int
	top   int64
}

// UnitsFor returns the finest units that leave room for a job's sums.
func UnitsFor(top int64) Units {
	shift := max(topBits-bits.Len64(uint64(top)), 0)
	return Units{shift, top << shift}
}

func (u Units) of(cost int64) int64 { return cost << u.shift }

// Lower returns the least total that a sum of floors leaves possible.
func (u Units) Lower(floor int64) int64 { return (min(max(floor, 0), u.top) + u.of(1) - 1) >> u.shift }

// Gap returns the least excess over a sum of floors with which a value cannot beat a total.
func (u Units) Gap(floor, total int64) int64 { return u.of(total-1) + 1 - floor }

// Forecast is what level 0 will take. Messages is 0 if the job cannot be packed.
type Forecast struct {
	Messages, Bytes int64
	// Exchanges counts the messages that must follow one another.
	Exchanges int64
}

// Foresee needs only the shape.
func Foresee(top int64, shape algorithm.Shape) (f Forecast) {
	// An epoch has two messages each way between rivals. About one pair in activeRatio then goes on to iterate.
	const activeRatio, rivalBytes = 4, 400
	if top >= 1<<topBits || len(shape.Roles) > mostAgents {
		return Forecast{}
	}
	var ends int64
	for _, role := range shape.Roles {
		values := int64(role.Size)
		for _, size := range role.NeighborSizes {
			values += int64(size)
		}
		rivals := int64(len(role.Neighbors))
		ends += rivals
		f.Bytes += values*(values/8+rivalBytes/8) + rivals*(rivalBytes+8*int64(role.Size))
	}
	f.Messages, f.Exchanges = ends*firstEpochs*(2+iterations/activeRatio), 2*firstEpochs*(1+iterations)
	return f
}
