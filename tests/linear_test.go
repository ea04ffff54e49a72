package tests

import (
	"fmt"
	"path/filepath"
	"testing"
)

func TestOwnersJoinWithTheModelsThatTheyHave(t *testing.T) {
	// Both use the same names. Each crate gains what its owner says, and the van takes 3, or more at 6 each.
	const model = "max\n gain: %d crates - 6 extra + 1\nst\n van: crates - extra <= 3\n stock: crates <= 2\nbounds\n crates <= 9\ngen\n crates\nend\n"
	folder := t.TempDir()
	var parts []string
	for owner, gain := range map[string]int{"acme": 5, "bolt": 4} {
		saveIn(t, folder, owner+".lp", fmt.Sprintf(model, gain))
		parts = append(parts, filepath.Join(folder, owner+".yaml"))
		adopt(t, "convert", filepath.Join(folder, owner+".lp"), "-o", parts[len(parts)-1],
			"--as-part", owner, "--shared", "v*", "--among", "acme,bolt", "--prefix", owner+"_").want(t, 0)
	}
	solved := adopt(t, "solve", parts[0], parts[1]).want(t, 0)
	wantMention(t, solved.stdout, "optimal", " 16\n", "acme_crates = 2", "bolt_crates = 1")
	if solved.stderr != "" {
		t.Errorf("got the warnings %q", solved.stderr)
	}

	convert := func(flags ...string) string {
		return adopt(t, append([]string{"convert", filepath.Join(folder, "acme.lp"), "-o", "-", "--to", "yaml"}, flags...)...).want(t, 2).stderr
	}
	wantMention(t, convert("--as-part", "acme", "--shared", "lorry=acme,bolt"), `"lorry"`)
	wantMention(t, convert("--as-part", "acme", "--shared", "van"), "--among")
	wantMention(t, convert("--shared", "van"), "--as-part")
}

// In both, the best total is 4.
func TestTheBoundOfACFNFileThatMaximises(t *testing.T) {
	const network = "{problem {mustbe >%d} variables {x 2 y 2} functions {f {scope [x] costs [1 3]} g {scope [y] costs f} h {scope [x y] costs [0 0 0 -inf]}}}"
	wantMention(t, adoptWithInput(t, fmt.Sprintf(network, 3), "solve", "-").want(t, 0).stdout, "optimal", " 4\n")
	wantMention(t, adoptWithInput(t, fmt.Sprintf(network, 4), "solve", "-").want(t, 0).stdout, "infeasible")
	const apart = "{problem {mustbe >%d} variables {x 2 y 2} functions {f {scope [x y] costs [0 3 2 0]} g {scope [x y] costs [3 1 2 0]}}}"
	wantMention(t, adoptWithInput(t, fmt.Sprintf(apart, 3), "solve", "-").want(t, 0).stdout, "optimal", " 4\n")
	wantMention(t, adoptWithInput(t, fmt.Sprintf(apart, 4), "solve", "-").want(t, 0).stdout, "infeasible")
}
