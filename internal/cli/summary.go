package cli

import (
	"fmt"
	"io"
	"strings"

	"github.com/adopt/adopt/dcop"
)

// mostListed keeps a huge assignment from flooding the screen.
const mostListed = 40

// writeSummary prints a result for people.
func writeSummary(w io.Writer, result *dcop.Result) error {
	var text strings.Builder
	fmt.Fprintf(&text, "%s: cost %s, bounds %s to %s\n", result.Status, result.Cost, result.LowerBound, result.UpperBound)
	for _, binding := range result.Assignment[:min(len(result.Assignment), mostListed)] {
		fmt.Fprintf(&text, "  %s = %v\n", binding.Variable, binding.Value)
	}
	_, err := io.WriteString(w, text.String())
	return err
}
