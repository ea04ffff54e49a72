package dcop

// Status says how a solve ended.
type Status string

// The ways that a solve can end.
const (
	// Optimal means that no assignment is better than the result's.
	Optimal Status = "optimal"
	// Bounded means that none is better by more than the error bound.
	Bounded Status = "bounded"
	// Infeasible means that every assignment is forbidden.
	Infeasible Status = "infeasible"
	// Unproved means that the algorithm came to its own end without a proof, as a local search does.
	Unproved Status = "unproved"
	// Timeout means that the time, or the cycles, ran out before a proof.
	Timeout Status = "timeout"
	// Interrupted means that the solve was cancelled before a proof.
	Interrupted Status = "interrupted"
)

// Proved reports whether the solve ended with a proof.
func (s Status) Proved() bool { return s == Optimal || s == Bounded || s == Infeasible }

// Result is what a solve found. Its JSON form is that of "adopt solve --json".
type Result struct {
	Status Status `json:"status"`
	// Cost is that of Assignment, recomputed from the constraints. Both are nil if no feasible assignment is known.
	Cost *Number `json:"cost"`
	// The optimum lies between the bounds, also when maximising. A nil bound is infinite.
	LowerBound *Number    `json:"lower_bound"`
	UpperBound *Number    `json:"upper_bound"`
	Assignment Assignment `json:"assignment"`
	// With a change cost, Changed names the variables that have left their values in the start, and ChangeCost is what
	// that adds to Cost. Both are nil otherwise.
	Changed    []string `json:"changed,omitzero"`
	ChangeCost *Number  `json:"change_cost,omitempty"`
	// Solutions has the best plans, best first, if several were asked for: see the package questions.
	Solutions []Solution `json:"solutions,omitzero"`
	// Conflict is set for an infeasible problem.
	Conflict  *Conflict `json:"conflict,omitempty"`
	Algorithm string    `json:"algorithm,omitempty"`
	Metrics   Metrics   `json:"metrics"`
	// Nodes says where the agents of a cluster run ended up.
	Nodes []Node `json:"nodes,omitempty"`
	// Parts says which version of each owner's part was solved, if the problem was the union of the nodes' parts.
	Parts []Part `json:"parts,omitempty"`
	// Agents gives the ordering and each agent's load, in the order of the variables.
	// It is empty if the solve stopped before the ordering was built.
	Agents []Agent `json:"-"`
}

// Solution is one of several plans.
type Solution struct {
	Cost       *Number    `json:"cost"`
	Assignment Assignment `json:"assignment"`
}

// Conflict names hard constraints that cannot all hold, and their variables. A plain solve gives all those of a
// component, and the package questions cuts them down.
type Conflict struct {
	Variables []string `json:"variables"`
	// Constraints is empty if only the problem's limit on the total is broken.
	Constraints []string `json:"constraints"`
	// Minimal says that the others can hold once any one is dropped. Otherwise Note may say why that is not known.
	Minimal bool   `json:"minimal"`
	Note    string `json:"note,omitempty"`
	// Sources has an entry for each of Constraints, or none.
	Sources []Source `json:"sources,omitempty"`
}

// Source says where a constraint is written and whose it is, as far as that is known.
type Source struct {
	Name   string   `json:"name"`
	File   string   `json:"file,omitempty"`
	Line   int      `json:"line,omitempty"`
	Owners []string `json:"owners,omitempty"`
}

// Metrics measures a solve.
type Metrics struct {
	Seconds float64 `json:"seconds"`
	// Messages counts what the agents' algorithms sent, without acknowledgements and resends.
	Messages int64 `json:"messages"`
	// Cycles is set by the simulator only.
	Cycles *int64 `json:"cycles"`
	// Restarts counts restarted agents, and Dropped injected losses.
	Restarts int64 `json:"restarts"`
	Dropped  int64 `json:"dropped"`
	// Checks counts look-ups in constraints and bound tables.
	Checks int64 `json:"checks"`
	// The simulator also splits Messages by type, adds up their encoded size, and counts
	// the checks along the longest chain of cause and effect.
	MessagesByType      map[string]int64 `json:"messages_by_type,omitempty"`
	Bytes               int64            `json:"bytes,omitempty"`
	NonConcurrentChecks int64            `json:"non_concurrent_checks,omitempty"`
	// FurtherSolves counts those that a question took after the first. Only Seconds includes them.
	FurtherSolves int64 `json:"further_solves,omitempty"`
	// Steps is set by the default algorithm, unless the graph is too wide to have a pseudo-tree.
	Steps []Step `json:"steps,omitempty"`
}

// Step is what one step of the default algorithm has spent and gained, in all components and searches.
type Step struct {
	Name string `json:"name"`
	Runs int64  `json:"runs"`
	// Effort is an estimate of its work, counted in the simplest questions of the search.
	Effort int64 `json:"effort"`
	// Gain is how far it has moved the two bounds towards each other. Each search starts its bounds anew,
	// and its first assignment counts for nothing.
	Gain *Number `json:"gain"`
	// Assignments counts those that it found and that were the best so far.
	Assignments int64 `json:"assignments"`
}

// Node is a member of a cluster.
type Node struct {
	Address string `json:"address"`
	Agents  int    `json:"agents"`
}

// Part is an owner's part, as its node held it for a solve.
type Part struct {
	Name string `json:"name"`
	// Version counts the parts that the node has accepted since it started.
	Version int64 `json:"version"`
	// Stale says that a newer part has failed to load.
	Stale bool `json:"stale"`
}

// Agent is one variable's place in the ordering, and the work that it did.
type Agent struct {
	Variable string
	// Parent indexes Result.Agents, and is -1 for the root of a component.
	Parent int
	// Width is the number of ancestors whose values matter to the agent's subtree.
	Width int
	// Node is the address of the agent's last node in a cluster run.
	Node                       string
	Messages, Checks, Restarts int64
}
