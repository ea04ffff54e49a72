package search

import "testing"

func TestTheCacheStaysInItsBudgetAndKeepsCostlyBounds(t *testing.T) {
	const budget, keys, costlyEvery = 64 << 10, 50_000, 1000
	c := newCache(2, budget)
	for i := range uint64(keys) {
		key, work := []uint64{i % 7, i}, int64(1)
		if i%costlyEvery == 0 {
			work = 1 << 20
		}
		c.put(key, hash(key), interval{int64(i), unknown().upper}, work)
		c.put(key, hash(key), interval{0, int64(2 * i)}, 1)
	}
	if bytes := 8 * len(c.slots); bytes > budget {
		t.Errorf("the cache takes %d bytes", bytes)
	}
	for i := range uint64(keys) {
		key := []uint64{i % 7, i}
		if got := c.get(key, hash(key)); got != (interval{int64(i), int64(2 * i)}) && (got != unknown() || i%costlyEvery == 0) {
			t.Fatalf("key %d gives %v", i, got)
		}
	}
}
