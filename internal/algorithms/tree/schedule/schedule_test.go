package schedule_test

import (
	"testing"

	"github.com/adopt/adopt/internal/algorithms/tree/schedule"
)

// madeUp is a step that takes its whole allowance, unless its offer names an effort.
type madeUp struct {
	schedule.Offer
	// rate is the part of the gap that a unit of effort closes, and growth multiplies the offer's effort after each run.
	rate   float64
	growth int64

	spent, runs int64
}

// stalled are bounds that never move, and near is a gap that is as good as closed.
const stalled, near = 1000, 1

// drive runs some steps until they have spent an effort together.
func drive(policy schedule.Policy, gap, effort int64, steps ...*madeUp) {
	scheduler := schedule.Scheduler{Policy: policy}
	for total := int64(0); total < effort; {
		var bids []schedule.Bid
		for i, step := range steps {
			bids = append(bids, schedule.Bid{Step: i, Offer: step.Offer})
		}
		run := scheduler.Choose(bids, gap)
		step := steps[run.Step]
		spent := step.Effort
		if spent == 0 {
			spent = max(run.Allowance, 1)
		}
		scheduler.Book(run, schedule.Report{Effort: spent, Gain: step.rate * float64(spent)})
		total += spent
		step.spent += spent
		step.runs++
		step.Effort *= max(step.growth, 1)
	}
}

func wantRatio(t *testing.T, what string, a, b *madeUp, least, most float64) {
	t.Helper()
	if ratio := float64(a.spent) / float64(b.spent); ratio < least || ratio > most {
		t.Errorf("%s: %d to %d, want a ratio from %v to %v", what, a.spent, b.spent, least, most)
	}
}

func fixed(aim schedule.Aim, rate float64) *madeUp {
	return &madeUp{Offer: schedule.Offer{Aim: aim, Effort: 1000}, rate: rate}
}

func TestEffortGoesWhereItGainsAndEveryStepKeepsAShare(t *testing.T) {
	gaining, equal, barren, finisher := fixed(schedule.Proof, 1e-9), fixed(schedule.Proof, 1e-9), fixed(schedule.Proof, 0), fixed(schedule.Proof, 0)
	finisher.Finishes = true
	unrated := fixed(schedule.Proof, 0)
	unrated.Unrated = true
	drive(schedule.Policy{}, stalled, 1e7, barren, finisher, gaining, equal, unrated)
	wantRatio(t, "an unrated step", gaining, unrated, 0.9, 1.1)
	wantRatio(t, "equal steps", gaining, equal, 0.9, 1.1)
	wantRatio(t, "a step that gains nothing", gaining, barren, 2, 5)
	wantRatio(t, "a finisher that gains nothing", gaining, finisher, 1.5, 3)
	wantRatio(t, "the two", finisher, barren, 1.2, 3)
}

func TestAModestStepGetsLess(t *testing.T) {
	usual, modest := fixed(schedule.Plan, 0), fixed(schedule.Plan, 0)
	modest.Modesty = 4
	drive(schedule.Policy{}, stalled, 1e6, usual, modest)
	wantRatio(t, "modesty", usual, modest, 3.9, 4.1)
}

// That is the rule for renting skis: whichever of the two would have ended the proof, at most half is wasted.
func TestADearRunWaitsUntilTheOthersHaveSpentAsMuch(t *testing.T) {
	for effort := int64(1e4); effort < 1e9; effort = effort * 3 / 2 {
		tables, search := &madeUp{Offer: schedule.Offer{Effort: 5000}, growth: 3}, &madeUp{}
		drive(schedule.Policy{}, stalled, effort, tables, search)
		if tables.spent > search.spent || search.spent > (tables.spent+tables.Effort)*3/2 {
			t.Fatalf("the growing step has had %d and wants %d more, and the other has had %d", tables.spent, tables.Effort, search.spent)
		}
	}
}

func TestStepsThatCanUseAnyAllowanceNeedFewRuns(t *testing.T) {
	first, second := &madeUp{}, &madeUp{}
	drive(schedule.Policy{}, stalled, 1e12, first, second)
	wantRatio(t, "two open-ended steps", first, second, 0.5, 2)
	if runs := first.runs + second.runs; runs > 250 {
		t.Errorf("they took %d runs", runs)
	}
}

func TestTheOutlookDividesTheEffortBetweenTheAims(t *testing.T) {
	for _, c := range []struct {
		name        string
		policy      schedule.Policy
		gap         int64
		rate        float64
		unrated     bool
		least, most float64
	}{
		{"an easy problem needs no plans", schedule.Policy{PlanAfter: 2e6}, stalled, 1e-9, false, 0, 0},
		{"a young proof is trusted", schedule.Policy{}, stalled, 1e-9, false, 0.45, 0.55},
		{"in reach, with fruit", schedule.Policy{Wide: true}, near, 1e-9, false, 0.45, 0.55},
		{"in reach, without", schedule.Policy{Wide: true}, near, 0, false, 0.15, 0.18},
		{"out of reach, with fruit", schedule.Policy{Wide: true}, stalled, 1e-9, false, 11, 13},
		{"out of reach, without", schedule.Policy{Wide: true}, stalled, 0, false, 0.95, 1.05},
		{"out of reach, with an unrated step", schedule.Policy{Wide: true}, stalled, 0, true, 11, 13},
	} {
		proof, plan := fixed(schedule.Proof, 0), fixed(schedule.Plan, c.rate)
		plan.Unrated = c.unrated
		drive(c.policy, c.gap, 1e6, proof, plan)
		wantRatio(t, c.name, plan, proof, c.least, c.most)
	}
}

func TestPrioritiesGoBeforeTheQueue(t *testing.T) {
	scheduler := schedule.Scheduler{Policy: schedule.Policy{PlanAfter: 100}}
	bids := []schedule.Bid{
		{Step: 0, Offer: schedule.Offer{Aim: schedule.Plan}},
		{Step: 1, Offer: schedule.Offer{Aim: schedule.Plan, Priority: schedule.Next}},
		{Step: 2, Offer: schedule.Offer{Aim: schedule.Proof}},
		{Step: 3, Offer: schedule.Offer{Aim: schedule.Plan, Priority: schedule.Now}},
		{Step: 4, Offer: schedule.Offer{Aim: schedule.Proof, Priority: schedule.Chore}},
	}
	// The chore earns plans no share, so the proof goes before the follow-up.
	for want := 4; want >= 0; want-- {
		run := scheduler.Choose(bids[:want+1], stalled)
		if run.Step != want {
			t.Fatalf("got %+v (%s), want step %d", run, run.Reason(), want)
		}
		scheduler.Book(run, schedule.Report{Effort: [...]int64{1, 1, 1000, 1, 1000}[want]})
	}
}

func TestAProofIsInReachWhileTheLowerBoundKeepsItsPace(t *testing.T) {
	var outlook schedule.Outlook
	effort, lower := int64(1), int64(0)
	double := func(times int, gain int64) {
		for range times {
			effort, lower = 2*effort+1, lower+gain
			outlook.Note(effort, lower)
		}
	}
	double(5, 10)
	if !outlook.InReach(lower, lower+60) || outlook.InReach(lower, lower+200) {
		t.Error("at 10 for each doubling, 60 more should be in reach, and 200 not")
	}
	double(2, 0)
	if outlook.InReach(lower, lower+60) {
		t.Error("a bound that has stalled gets nowhere")
	}
}
