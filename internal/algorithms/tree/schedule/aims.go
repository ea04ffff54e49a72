package schedule

// While a proof is in reach, plans get one unit of effort for each fruitfulRatio of the proof's as long as they bear fruit.
// A better plan shortens the proof, but the search would come upon it anyway.
const fruitfulRatio = 2

// barrenRatio is the same after their last fruit. By then the best plan is mostly optimal, and more only delays the proof.
const barrenRatio = 6

// outOfReachLead is how many times the proof's effort plans get while it is out of reach.
// More would gain next to nothing, and a proof that was misjudged takes that many times as long.
const outOfReachLead = 12

// The lead ends once plans have been barren for lastingFruit times as long as they were fruitful. The aims are then level.
const lastingFruit = 6

// TrustedEffort is that up to which a proof counts as in reach anyway. Before it, the lower bound's pace says little.
const TrustedEffort = 4_000_000

// Policy is what the problem's shape says of the two aims.
type Policy struct {
	// PlanAfter is the proof's effort before which plans get none, since an easy problem is solved sooner without.
	PlanAfter int64
	// Wide is set if a proof must show from the start that it is in reach.
	Wide bool
}

// aims divides the effort between the proof and plans.
type aims struct {
	effort [Plan + 1]int64
	// fruitful is the effort for plans up to their last gain.
	fruitful int64
	// raised is what that effort has added to the lower bound. The gains of chores say nothing of what more of it would bring.
	raised  int64
	outlook Outlook
}

func (a *aims) book(aim Aim, report Report) {
	a.effort[aim] += report.Effort
	a.raised += report.Raised
	if aim == Plan && report.Gain > 0 {
		a.fruitful = a.effort[Plan]
	}
}

// due returns the aim that is behind, of those that have a bid.
func (a *aims) due(policy Policy, bids []Bid, gap int64) Aim {
	var offered [Plan + 1]bool
	unrated := false
	for _, bid := range bids {
		offered[bid.Aim] = true
		unrated = unrated || bid.Aim == Plan && bid.Unrated
	}
	a.outlook.Note(a.effort[Proof], a.raised)
	if !offered[Proof] || offered[Plan] && a.isPlanBehind(policy, unrated, a.outlook.InReach(a.raised, a.raised+gap)) {
		return Plan
	}
	return Proof
}

func (a *aims) isPlanBehind(policy Policy, unrated, inReach bool) bool {
	proof, plan := a.effort[Proof], a.effort[Plan]
	barren := plan - a.fruitful
	trusted := !policy.Wide && proof < TrustedEffort
	switch {
	case proof < policy.PlanAfter:
		return false
	case trusted || inReach:
		return a.fruitful*fruitfulRatio+barren*barrenRatio < proof
	case unrated || barren <= lastingFruit*a.fruitful:
		return plan <= outOfReachLead*proof
	}
	return plan < proof
}
