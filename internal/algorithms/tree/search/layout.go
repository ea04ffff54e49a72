package search

import "math/bits"

// layout makes a context into a key of words, a field of bits to each variable. Both ends of a link derive it from the sizes.
type layout struct {
	fields []field
	// lowBits has, for each word, the lowest bit of each field.
	lowBits []uint64
}

type field struct {
	word         int32
	offset, bits uint8
}

// run moves adjacent fields from one layout to another.
type run struct {
	mask                 uint64
	from, to             int32
	fromOffset, toOffset uint8
}

func newLayout(sizes []int32) layout {
	l := layout{fields: make([]field, len(sizes)), lowBits: []uint64{0}}
	used := 0
	for i, size := range sizes {
		width := max(1, bits.Len32(uint32(size-1)))
		if used+width > 64 {
			l.lowBits, used = append(l.lowBits, 0), 0
		}
		word := len(l.lowBits) - 1
		l.fields[i] = field{int32(word), uint8(used), uint8(width)}
		l.lowBits[word] |= 1 << used
		used += width
	}
	return l
}

func (l *layout) words() int { return len(l.lowBits) }

func (l *layout) key(values []int32) []uint64 {
	key := make([]uint64, l.words())
	for i, f := range l.fields {
		key[f.word] |= uint64(values[i]) << f.offset
	}
	return key
}

func (l *layout) values(key []uint64, values []int32) {
	values = values[:len(l.fields)]
	for i, f := range l.fields {
		values[i] = int32(key[f.word] >> (f.offset & 63) & (1<<(f.bits&63) - 1))
	}
}

// runsFrom returns the moves that fill this layout's first fields from those at some positions of another.
func (l *layout) runsFrom(source *layout, positions []int32) (runs []run) {
	for i, position := range positions {
		from, to := source.fields[position], l.fields[i]
		mask := uint64(1)<<to.bits - 1
		if last := len(runs) - 1; i > 0 && position == positions[i-1]+1 && runs[last].from == from.word && runs[last].to == to.word {
			runs[last].mask |= mask << (to.offset - runs[last].toOffset)
		} else {
			runs = append(runs, run{mask, from.word, to.word, from.offset, to.offset})
		}
	}
	return runs
}

func hash(key []uint64) (h uint64) {
	for _, word := range key {
		high, low := bits.Mul64(h^word^0x2545f4914f6cdd1d, 0x9e3779b97f4a7c15)
		h = high ^ low
	}
	return h * 0xd6e8feb86659fd93
}
