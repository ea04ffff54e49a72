package auction

import (
	"github.com/adopt/adopt/internal/algorithms/tree/price/piece"
	"github.com/adopt/adopt/internal/algorithms/tree/price/row"
	"github.com/adopt/adopt/messages"
)

// lane is one line of work. It has one request out at a time.
type lane struct {
	*Auction
	book
	number   int32
	activity Activity
	// effort, rounds and gains count all its work, its rounds of prices and its better plans.
	effort, rounds, gains int64

	// then follows once no answer is awaited.
	awaited   int
	then      func()
	quotes    []*messages.Quote
	proposals []*messages.Proposal

	// next is what the coming round asks for beside prices.
	next wishes
	// These are the last round's, in ticks: its bound, and what the blends cost at its prices.
	// The relaxation's optimum is near that estimate, the nearer the less the rows are missed.
	last             int64
	estimate, missed float64
}

type wishes struct {
	save, load *int32
	slack      *int64
	inspect    bool
	// stiffness replaces the state's, unless it is 0.
	stiffness    float64
	restrictions []restriction
	guess        *messages.Guess
	// lead is the seat that must act on the guess.
	lead   int
	lesson *lesson
}

// restriction and lesson are for the steward at one seat.
type restriction struct {
	seat int
	*messages.Restriction
}

type lesson struct {
	seat int
	*messages.Lesson
}

func (a *Auction) newLane() *lane {
	seats := len(a.Stewards)
	l := &lane{
		Auction: a, number: int32(len(a.lanes)), book: book{accounts: make([]account, len(a.rows))},
		quotes: make([]*messages.Quote, seats), proposals: make([]*messages.Proposal, seats),
	}
	a.lanes = append(a.lanes, l)
	return l
}

// take begins a run of some activity.
func (l *lane) take(activity Activity) {
	l.activity = activity
	l.house.Spend(activity, 1, 0)
}

func add(a, b int64) int64 { return min(piece.Out, a+b) }

// messageWork is what sending a message and taking its answer cost, in the stewards' unit of about a nanosecond.
const messageWork = 1500

func (l *lane) arrive(work int64) {
	work += messageWork
	l.effort += work
	if l.plans() {
		l.pace.planEffort += work
	} else {
		l.pace.proofEffort += work
	}
	l.house.Spend(l.activity, 0, work)
	if l.awaited--; l.awaited == 0 {
		l.resume()
	}
}

// foresight is how far towards the next prices, as expected, a bound is made. Pieces then find the answers that the blends are
// about to need, but the bound swings more.
const foresight = 0.35

// round sends prices, and takes the quotes before it goes on.
func (l *lane) round(then func()) {
	wished := l.next
	l.next = wishes{}
	if wished.save != nil {
		l.save(*wished.save)
	}
	if wished.load != nil {
		l.load(*wished.load)
	}
	if wished.stiffness > 0 {
		l.stiffness = wished.stiffness
	}
	stiffness := l.stiffness
	if wished.load != nil && *wished.load == originSlot {
		stiffness = 0 // nobody has a blend yet
	}
	for _, r := range l.listed {
		a := &l.accounts[r]
		if l.isSettled(r) {
			a.price, a.quoted, a.pressure = 0, 0, 0
			continue
		}
		rate := stiffness / max(a.mobility, tiny)
		a.pressure = a.price + rate*l.excess(r)
		expected, _ := l.rows[r].Price(a.pressure, rate*l.rows[r].Width)
		a.quoted = float64(int64(a.price + foresight*(expected-a.price)))
	}
	tenders := make([]messages.Tender, len(l.Stewards))
	for seat := range tenders {
		l.fill(&tenders[seat], seat, &wished)
		tenders[seat].Stiffness = stiffness
	}
	for _, r := range wished.restrictions {
		tenders[r.seat].Restrictions = append(tenders[r.seat].Restrictions, r.Restriction)
	}
	if wished.lesson != nil {
		tenders[wished.lesson.seat].Lesson = wished.lesson.Lesson
	}
	if l.newReach {
		l.strike()
	}
	l.newReach, l.newMobility = false, false
	l.rounds++
	l.awaited, l.then = len(tenders), func() {
		l.takeQuotes(stiffness)
		then()
	}
	for seat := range tenders {
		l.house.Send(l.Stewards[seat], &tenders[seat])
	}
}

// tiny keeps a division finite.
const tiny = 1e-9

// excess is how far the blends' total is above a row's upper limit.
func (l *lane) excess(r int32) float64 {
	a := &l.accounts[r]
	return float64(a.least-l.rows[r].Limit.Most) + a.above
}

func (l *lane) fill(t *messages.Tender, seat int, wished *wishes) {
	t.Epoch, t.Lane, t.Save, t.Load, t.Slack, t.Inspect, t.Guess = l.epoch, l.number, wished.save, wished.load, wished.slack, wished.inspect, wished.guess
	if g := wished.guess; g != nil && seat == wished.lead {
		t.Guess = &messages.Guess{Kind: g.Kind, Share: g.Share, Seed: g.Seed, Lead: true}
	}
	listed, rows := l.seats[seat].listed, l.rowsOf[seat]
	t.Prices, t.Pressures = pair[float64](len(listed))
	for i, index := range listed {
		a := &l.accounts[rows[index]]
		t.Prices[i], t.Pressures[i] = a.quoted, a.pressure
	}
	if l.newReach {
		t.Least, t.Most = pair[int64](len(listed))
		for i, index := range listed {
			a := &l.accounts[rows[index]]
			t.Least[i], t.Most[i] = a.least, a.most
		}
	}
	if l.newMobility {
		t.Mobility = make([]float32, len(listed))
		for i, index := range listed {
			t.Mobility[i] = float32(l.accounts[rows[index]].mobility)
		}
	}
}

// pair makes two slices with one allocation.
func pair[T any](length int) (a, b []T) {
	both := make([]T, 2*length)
	return both[:length:length], both[length:]
}

// takeQuotes makes the round's bound, and the next prices.
//
// Invariant: the bound is the Lagrangian dual function at the quoted prices, in whole numbers. Each steward gives the least
// of its cost plus prices times its totals, and each row the least of its cost less price times its total.
func (l *lane) takeQuotes(stiffness float64) {
	l.last, l.estimate, l.missed = l.settled, float64(l.settled), 0
	for _, r := range l.listed {
		l.accounts[r].above = 0
	}
	for seat, quote := range l.quotes {
		if quote.Bound >= piece.Out {
			l.last, l.bound = piece.Out, piece.Out
			return
		}
		l.last, l.estimate = add(l.last, quote.Bound), l.estimate+quote.Cost
		if quote.Reach != nil {
			l.takeReach(seat, l.rowsOf[seat], quote.Reach)
		}
		if quote.Reach != nil || len(quote.Mobility) > 0 {
			l.seats[seat].mobility, l.newMobility = quote.Mobility, true
		}
		rows := l.rowsOf[seat]
		for i, index := range l.seats[seat].listed {
			l.accounts[rows[index]].above += quote.Totals[i]
		}
	}
	if l.newMobility {
		l.totalMobility()
	}
	for _, r := range l.listed {
		a, shared := &l.accounts[r], &l.rows[r]
		priced := shared.Priced(int64(a.quoted), a.least, a.most)
		l.last, l.estimate = add(l.last, priced), l.estimate+float64(priced)+a.quoted*a.above
		if a.mobility > 0 {
			rate := stiffness / a.mobility
			pressed, _ := shared.Price(a.price+rate*l.excess(r), rate*shared.Width)
			step := pressed - a.price
			a.price += row.Damping * step
			l.missed += step * step * a.mobility
		}
	}
	l.bound = max(l.bound, l.last)
}

func (l *lane) totalMobility() {
	for _, r := range l.listed {
		l.accounts[r].mobility = 0
	}
	for seat, s := range l.seats {
		for i, mobility := range s.mobility {
			l.accounts[l.rowsOf[seat][s.listed[i]]].mobility += float64(mobility)
		}
	}
}
