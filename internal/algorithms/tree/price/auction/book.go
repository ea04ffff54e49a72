package auction

import (
	"slices"

	"github.com/adopt/adopt/messages"
)

// book is the auctioneer's side of one node of a search. It is saved and loaded whenever the stewards' states are.
type book struct {
	// listed has the rows that some steward lists. It never changes in place.
	listed []int32
	// accounts is indexed by row in a lane, and follows listed in a slot.
	accounts []account
	seats    []seat
	// settled is the cost of the other rows.
	settled int64
	// The stewards have yet to hear of the present reach, and of the present mobility.
	newReach, newMobility bool
	// stiffness is how far prices move for a given excess, and so how little totals move for a given saving.
	stiffness float64
	// bound is the best so far, in ticks.
	bound int64
}

// account is a book's entry for one row.
type account struct {
	// least and most are what all owners together can put in, and above is how far their blends are above least.
	least, most int64
	above       float64
	mobility    float64
	// price is the next, and quoted what the last bound was made with. mark is the price at the last inspection.
	price, quoted, pressure, mark float64
}

// seat has a steward's listed rows, by its own indices, and its mobility in each.
type seat struct {
	listed   []int32
	mobility []float32
}

func (a *Auction) origin(stiffness float64) *book {
	b := &book{accounts: make([]account, len(a.rows)), newReach: true, stiffness: stiffness}
	for r := range a.rows {
		b.listed = append(b.listed, int32(r))
	}
	b.seats = make([]seat, len(a.Stewards))
	for seat, enlisted := range a.enlisted {
		b.takeReach(seat, a.rowsOf[seat], enlisted.Reach)
	}
	return b
}

func (b *book) takeReach(seat int, rows []int32, reach *messages.Reach) {
	for i, index := range reach.Rows {
		account := &b.accounts[rows[index]]
		account.least += reach.Least[i]
		account.most += reach.Most[i]
		b.newReach = true
	}
	b.seats[seat].listed = reach.Listed
}

func (l *lane) save(number int32) {
	for int(number) >= len(l.slots) {
		l.slots = append(l.slots, &book{})
	}
	slot := l.slots[number]
	accounts, seats := slot.accounts[:0], slot.seats[:0]
	for _, r := range l.listed {
		accounts = append(accounts, l.accounts[r])
	}
	seats = append(seats, l.seats...)
	*slot = l.book
	slot.accounts, slot.seats = accounts, seats
}

func (l *lane) load(number int32) {
	slot, accounts, seats := l.slots[number], l.accounts, l.seats[:0]
	seats = append(seats, slot.seats...)
	l.book = *slot
	l.accounts, l.seats = accounts, seats
	for i, r := range l.listed {
		l.accounts[r] = slot.accounts[i]
	}
}

// isSettled is true of a row whose cost no choice can change.
func (l *lane) isSettled(r int32) bool {
	a := &l.accounts[r]
	return a.least == a.most || l.rows[r].Idle(a.least, a.most)
}

// strike takes the settled rows off the list. The stewards do so too, when they hear of the reach.
func (l *lane) strike() {
	if !slices.ContainsFunc(l.listed, l.isSettled) {
		return
	}
	listed := make([]int32, 0, len(l.listed))
	for _, r := range l.listed {
		if l.isSettled(r) {
			l.settled = add(l.settled, l.rows[r].Cost(l.accounts[r].least))
		} else {
			listed = append(listed, r)
		}
	}
	l.listed = listed
}
