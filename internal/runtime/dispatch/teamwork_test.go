package dispatch

import (
	"testing"
	"time"
)

// shareAlone runs some spells in which a message takes so long each way, and returns the share that one worker had alone.
func shareAlone(t *teamwork, alone, together time.Duration) float64 {
	const spells = 1000
	var count float64
	for range spells {
		perMessage := together
		if t.alone {
			perMessage = alone
			count++
		}
		t.count(spell, int(spell/perMessage), 1)
	}
	return count / spells
}

func TestTeamworkFollowsWhicheverWayIsFaster(t *testing.T) {
	var team teamwork
	for i, phase := range []struct {
		alone, together time.Duration
		least, most     float64
	}{
		{2 * heavyMessage, 4 * heavyMessage, 0, 0}, // heavy work is not worth a trial
		{200, 450, 0.9, 1},
		{400, 250, 0, 0.1},
		{200, 450, 0.9, 1},
		{8 * heavyMessage, 4 * heavyMessage, 0, 0.002},
	} {
		if share := shareAlone(&team, phase.alone, phase.together); share < phase.least || share > phase.most {
			t.Errorf("in phase %d one worker was alone for %v of the time", i, share)
		}
	}
}
