package bucket

import (
	"cmp"
	"slices"
)

// MiniBucket is some functions, and the variables that are left once the agent's own is gone.
type MiniBucket struct {
	Members  []int
	Scope    []int32
	Contexts int64
}

// Partition splits functions into mini-buckets that leave at most limit entries, or else one variable.
// A function that is too large by itself gets a mini-bucket of its own. Scopes omit the agent's own variable.
//
// It reads scopes alone, and not their order, so the supervisor can foresee what it will do.
func Partition(scopes [][]int32, sizes []int32, limit int64) []MiniBucket {
	return partition(scopes, sizes, limit, 0)
}

// partition joins no variable before the first that is sheltered with any other.
func partition(scopes [][]int32, sizes []int32, limit int64, firstSheltered int32) []MiniBucket {
	sheltered := func(scope []int32) bool { return len(scope) == 0 || scope[0] >= firstSheltered }
	order, contexts := make([]int, len(scopes)), make([]int64, len(scopes))
	for i, scope := range scopes {
		order[i], contexts[i] = i, Contexts(scope, sizes)
	}
	slices.SortFunc(order, func(a, b int) int {
		return cmp.Or(cmp.Compare(contexts[b], contexts[a]), slices.Compare(scopes[a], scopes[b]))
	})
	var minis []MiniBucket
	for _, function := range order {
		scope := scopes[function]
		// The more a function has in common with a mini-bucket, the less is lost by keeping the two together.
		best, bestCommon, bestContexts := -1, int64(0), int64(0)
		for i := range minis {
			common, joint, variables := overlap(minis[i], scope, sizes)
			fits := joint <= limit && sheltered(scope) && sheltered(minis[i].Scope)
			if (fits || variables <= 1) && common > bestCommon {
				best, bestCommon, bestContexts = i, common, joint
			}
		}
		if best < 0 {
			minis = append(minis, MiniBucket{[]int{function}, scope, contexts[function]})
			continue
		}
		mini := &minis[best]
		mini.Members, mini.Scope, mini.Contexts = append(mini.Members, function), union(mini.Scope, scope), bestContexts
	}
	return minis
}

// overlap measures the intersection and the union of a mini-bucket's scope and another.
func overlap(mini MiniBucket, scope, sizes []int32) (common, joint int64, variables int) {
	common, joint, variables = 1, mini.Contexts, len(mini.Scope)
	rest := mini.Scope
	for _, variable := range scope {
		for len(rest) > 0 && rest[0] < variable {
			rest = rest[1:]
		}
		if len(rest) > 0 && rest[0] == variable {
			common = times(common, sizes[variable])
		} else {
			joint, variables = times(joint, sizes[variable]), variables+1
		}
	}
	return common, joint, variables
}

// union merges two ascending scopes. It changes neither, and returns a if that covers b.
func union(a, b []int32) []int32 {
	merged := a
	for _, variable := range b {
		if at, found := slices.BinarySearch(merged, variable); !found {
			if len(merged) == len(a) {
				merged = append(make([]int32, 0, len(a)+len(b)), a...)
			}
			merged = slices.Insert(merged, at, variable)
		}
	}
	return merged
}
