package price_test

import (
	"testing"

	"github.com/adopt/adopt/algorithm/algorithmtest"
	"github.com/adopt/adopt/internal/algorithms/tree"
)

func TestSeededProblemsAgreeWithEnumeration(t *testing.T) {
	algorithmtest.Run(t, tree.Algorithm(), algorithmtest.WithSeeds(200))
}
