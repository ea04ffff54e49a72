package search

import "math/bits"

// distinctValues returns, as bits, the values in a context and the first that is not: any other is as good as that.
func distinctValues(context []int32) uint64 {
	var used uint64
	for _, value := range context {
		used |= 1 << (value & 63)
	}
	return used | (used + 1)
}

// canonicalize renames the values of a key in the order of their first use, so that contexts which
// differ only by a renaming get one key. All fields must be as wide. pending is scratch space.
func (l *layout) canonicalize(key, pending []uint64) {
	width := l.fields[0].bits
	mask := uint64(1)<<width - 1
	copy(pending, l.lowBits)
	for name, first := uint64(0), 0; first < len(key); name++ {
		value := key[first] >> (bits.TrailingZeros64(pending[first]) & 63) & mask
		for word := first; word < len(key); word++ {
			differences := key[word] ^ value*l.lowBits[word]
			differing := differences
			for bit := uint8(1); bit < width; bit++ {
				differing |= differences >> (bit & 63)
			}
			same := pending[word] &^ differing
			key[word] ^= same * (value ^ name)
			pending[word] &^= same
		}
		for first < len(key) && pending[first] == 0 {
			first++
		}
	}
}
