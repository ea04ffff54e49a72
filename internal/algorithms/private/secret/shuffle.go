package secret

import (
	"io"
	"math/rand/v2"
)

// Pair names two parties: the one of that index, and the one after it.
//
// A shuffle that nobody knows is made of three, one by each pair. Each party misses one of those, and that alone makes
// the whole uniformly random to it. This is the shuffle by resharing of Laur, Willemson and Zhang, "Round-Efficient
// Oblivious Database Manipulation" (ISC 2011).
type Pair int

// NewRandom returns a generator that is fit for secrets.
func NewRandom(seeds io.Reader) *rand.Rand {
	return rand.New(rand.NewChaCha8([seedBytes]byte(draw(seeds, seedBytes))))
}

// Random returns a fresh generator that the pair has in common, or nil for the third party. It takes no round.
func (p *Party) Random(pair Pair) *rand.Rand {
	var seed [seedBytes]byte
	switch p.placeIn(pair) {
	case 0:
		p.next.XORKeyStream(seed[:], seed[:])
	case 1:
		p.own.XORKeyStream(seed[:], seed[:])
	default:
		return nil
	}
	return rand.New(rand.NewChaCha8(seed))
}

// placeIn returns 0 or 1 for the pair's first or second party, and 2 for the third.
func (p *Party) placeIn(pair Pair) int { return (p.index + Parties - int(pair)) % Parties }

// MoveNumbers returns some tables end to end, with the entry sources[i] of each in its place i, in one round.
// Only the pair calls sources. Its two parties hold all three terms between them, so the third adds nothing.
func (p *Party) MoveNumbers(pair Pair, tables []Numbers, sources func(table int) []int32, width int) Numbers {
	count := 0
	for _, x := range tables {
		count += x.Len()
	}
	terms, at := make([]uint64, count), 0
	if place := p.placeIn(pair); place < 2 {
		for table, x := range tables {
			for _, source := range sources(table) {
				terms[at] = x.next[source]
				if place == 0 {
					terms[at] += x.own[source]
				}
				at++
			}
		}
	}
	return p.reshareNumbers(terms, bytesFor(width))
}

// MoveBits returns x with its bit i in the place targets[i], in one round. Only the pair needs targets.
func (p *Party) MoveBits(pair Pair, x Bits, targets []int32) Bits {
	terms := make([]byte, x.Len())
	if place := p.placeIn(pair); place < 2 {
		for i, target := range targets {
			terms[target] = x.next[i]
			if place == 0 {
				terms[target] ^= x.own[i]
			}
		}
	}
	return p.reshareBits(terms)
}
