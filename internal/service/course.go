package service

import (
	"slices"

	"github.com/adopt/adopt/dcop"
)

// mostMoments is about what the page's chart can show.
const mostMoments = 400

// course is how the bounds of one solve have moved.
type course struct {
	version int64
	moments []moment
}

type moment struct {
	Seconds float64      `json:"seconds"`
	Lower   *dcop.Number `json:"lower"`
	Upper   *dcop.Number `json:"upper"`
}

// last returns infinite bounds if there is no moment.
func (c course) last() moment {
	if len(c.moments) == 0 {
		return moment{}
	}
	return c.moments[len(c.moments)-1]
}

func (m moment) sameBounds(other moment) bool {
	return m.Lower.String() == other.Lower.String() && m.Upper.String() == other.Upper.String()
}

// with drops every other moment of a course that has grown too long.
func (c course) with(next moment) course {
	if len(c.moments) < mostMoments {
		return course{c.version, append(slices.Clip(c.moments), next)}
	}
	var kept []moment
	for pair := range slices.Chunk(c.moments, 2) {
		kept = append(kept, pair[0])
	}
	return course{c.version, append(kept, next)}
}
