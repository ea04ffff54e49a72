package parts

import "fmt"

// Disclosure warns of what an algorithm reveals of the owners' parts beyond the default, for which it is empty.
// docs/reference/disclosure.md has the whole table.
func Disclosure(algorithm string) string {
	var reveals string
	switch algorithm {
	case "adopt-tree":
		return ""
	case "mgm2":
		reveals = "an agent's neighbours get its own cost for each of its values"
	case "max-sum":
		reveals = "an agent's neighbours get its own cost for each of its values, in its first beliefs"
	case "mgm", "gdba":
		reveals = "an agent's neighbours get what its best move would save, in every round"
	case "dsa", "anneal":
		reveals = "the supervisor gets many whole assignments, each with its cost"
	case "dpop":
		reveals = "an agent's parent gets the exact cost of its subtree in every context"
	case "adopt", "simple-adopt", "synchbb", "synchid":
		reveals = "each agent gets the values of all those before it, with what they cost"
	default:
		return fmt.Sprintf("%s may reveal more of the owners' costs than the default algorithm: ask its author", algorithm)
	}
	return fmt.Sprintf("%s reveals more of the owners' costs than the default algorithm: %s", algorithm, reveals)
}
