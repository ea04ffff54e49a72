package annealing

import (
	"math"

	"github.com/adopt/adopt/messages"
)

const (
	// A cooling has a stage for each sweepsPerStage. Shorter stages cool more smoothly, but each costs two messages an agent.
	sweepsPerStage = 8
	// With less than fewestStages, a short run would jump from hot to cold.
	fewestStages = 3
	// Past mostStages, one temperature differs too little from the next to be worth a stage's messages.
	mostStages = 24
	// quenchSweeps is enough to reach a local minimum. Those in which nobody moves cost nothing.
	quenchSweeps = 30
	// In Endless each run is growth times as long as the last of its method. An agent knows no deadline, and a faster
	// growth would leave more of the time to a run that the deadline cuts off.
	growth = 1.7
	// The first cooling has firstSweeps. Fewer would be no better than a quench, and more would delay the first good assignment.
	firstSweeps = fewestStages * sweepsPerStage
	// mostSweeps only keeps the growth from overflowing.
	mostSweeps = 1e7
	// The first propagation has firstIterations. With fewer, beliefs would hardly travel, and more would keep a large problem waiting.
	firstIterations = 5
	// Past mostIterations, many runs of propagation give more than one long one.
	mostIterations = 1000

	// DefaultHot serves the classes of docs/reference/local-search.md. Hotter wastes most of the messages.
	DefaultHot = 0.25
	// DefaultCold is where further cooling gains nothing that the quench would not.
	DefaultCold = 0.15
	// A region of less than smallestRegion agents has little to find that a quench has not.
	smallestRegion = 6
	// One of more than largestRegion must be lucky in too many places at once.
	largestRegion = 36
	// regionSweeps trades the chance of one region against the number that are tried.
	regionSweeps = 48
	// A region can afford to be hotter than the whole, and must be to leave a good assignment.
	regionHot = 0.4
	// widestCooling bounds the ratio of the first temperature to the last. Where small costs stand beside large ones,
	// a wider one spends most stages on the small, and a narrower one leaves them all to the quench.
	widestCooling = 30
)

// Method is the way in which a run finds its values. All end with a quench, which descends to a local minimum.
type Method int

const (
	// Cooling is simulated annealing.
	Cooling Method = iota
	// Propagating is Max-Sum with reinforcement.
	Propagating
	// Reheating is Cooling for one region, while the rest keep their values of a good assignment. A run on all agents
	// must be lucky in every cluster at once.
	Reheating
)

// Run is the length of a run in sweeps, and the settings of its method.
type Run struct {
	Sweeps int
	// Hot is the first temperature over the spread: what a value typically costs an agent more than its best, at a local
	// minimum. Cold is the last over the gap: what its second best costs more.
	Hot, Cold float64
	// Reinforcement is the fraction of its last belief that an agent keeps at the end. It rises to that from 0.
	Reinforcement float64
}

// Schedule gives the run that follows so many of the same method.
type Schedule func(method Method, earlier int32) Run

// Endless is the schedule for a search without an end.
func Endless(method Method, earlier int32) Run {
	grown := math.Pow(growth, float64(earlier))
	if method == Reheating {
		return Run{Sweeps: regionSweeps, Hot: regionHot, Cold: DefaultCold}
	}
	if method == Cooling {
		return Run{Sweeps: int(min(firstSweeps*grown, mostSweeps)), Hot: DefaultHot, Cold: DefaultCold}
	}
	// Little does best on soft costs, but hard constraints and short cycles may need more to settle.
	reinforcements := [...]float64{0.3, 0.3, 0.9, 0.3, 0.3, 0.3}
	return Run{Sweeps: int(min(firstIterations*grown, mostIterations)), Reinforcement: reinforcements[int(earlier)%len(reinforcements)]}
}

const (
	// affordableMessages take a fraction of a second. More would keep the user waiting for the first long run.
	affordableMessages = 800_000
	// A problem that may be proved soon affords one part in briefRatio of that, or annealing would outlast its proof.
	briefRatio = 30
	// Skipping more than mostSkipped runs would stake too much on a method before any has shown what it can do.
	mostSkipped = 4
)

// shortRuns returns how many runs of Endless to skip, given the messages of run 0. A short run says little of what its
// method can do, so it is only for a problem on which a longer one would keep the user waiting.
// With brief set, less is affordable.
func shortRuns(messages int64, brief bool) int32 {
	iterations := affordableMessages / float64(max(messages, 1))
	if brief {
		iterations /= briefRatio
	}
	return int32(min(max(math.Log(iterations/firstIterations)/math.Log(growth), 0), mostSkipped))
}

// stage is a stretch of a run: at one temperature, or of propagation. The quench has neither.
type stage struct {
	sweeps                     int64
	temperature, reinforcement float64
}

func (s stage) isQuench() bool { return s.temperature == 0 && s.reinforcement == 0 }

// stage makes run 0 a quench alone. The gap and the spread are measured at its end.
func (s Schedule) stage(heat *messages.Heat) stage {
	quench := stage{sweeps: quenchSweeps}
	if heat.Run == 0 {
		return quench
	}
	run, at := s(Method(heat.Method), heat.Earlier), int64(heat.Stage)
	sweeps := int64(run.Sweeps)
	if Method(heat.Method) == Propagating {
		if at > 0 {
			return quench
		}
		return stage{sweeps: sweeps, reinforcement: run.Reinforcement}
	}
	stages := min(max(sweeps/sweepsPerStage, fewestStages), mostStages, sweeps)
	if at >= stages {
		return quench
	}
	hot := run.Hot * float64(heat.Spread)
	cold := min(max(run.Cold*float64(heat.Gap), hot/widestCooling), hot)
	cooled := (float64(at) + 0.5) / float64(stages)
	return stage{sweeps: sweeps*(at+1)/stages - sweeps*at/stages, temperature: hot * math.Pow(cold/hot, cooled)}
}
