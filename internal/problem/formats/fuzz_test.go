package formats_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/adopt/adopt/internal/problem/formats"
	"github.com/adopt/adopt/internal/problem/model"
)

// fuzz checks that any text is either refused as bad input, or read as a problem that survives a round trip.
func fuzz(f *testing.F, format string, seeds []fixture) {
	f.Helper()
	for _, seed := range seeds {
		f.Add(seed.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		p, err := formats.Read(t.Context(), "input", strings.NewReader(text), formats.Options{Format: format})
		if err != nil {
			if fault, ok := errors.AsType[*model.InputError](err); !ok || fault.File != "input" {
				t.Fatalf("not an input error that names the file: %v", err)
			}
			return
		}
		if isSmall(p) && (p.Limit == nil || !p.Maximize) { // only CFN holds such a limit
			for _, target := range []string{"yaml", "xcsp"} {
				again, _ := roundTrip(t, p, target)
				sameCosts(t, 0, again, p)
			}
		}
	})
}

func isSmall(p *model.Problem) bool {
	const longestKey = 200 // YAML has no room for keys of over 1024 characters
	assignments := 1
	for _, variable := range p.Variables {
		if assignments *= len(variable.Domain.Values); assignments > 100 || len(variable.Name+variable.Owner) > longestKey {
			return false
		}
	}
	return len(p.Variables) > 0
}

func FuzzWCSP(f *testing.F)   { fuzz(f, "wcsp", wcspFixtures()) }
func FuzzDIMACS(f *testing.F) { fuzz(f, "dimacs", dimacsFixtures()) }
func FuzzUSC(f *testing.F)    { fuzz(f, "usc", uscFixtures()) }
func FuzzYAML(f *testing.F)   { fuzz(f, "yaml", yamlFixtures()) }
func FuzzXCSP(f *testing.F)   { fuzz(f, "xcsp", xcspFixtures()) }
func FuzzLP(f *testing.F)     { fuzz(f, "lp", lpFixtures()) }
func FuzzMPS(f *testing.F)    { fuzz(f, "mps", mpsFixtures()) }
func FuzzCFN(f *testing.F)    { fuzz(f, "cfn", cfnFixtures()) }

// FuzzDetect covers unpacking, decoding and detection.
func FuzzDetect(f *testing.F) {
	seeds := append(foreignFixtures(), fixture{text: xzInBlocks(firstHalf + secondHalf)})
	for _, text := range samples() {
		seeds = append(seeds, fixture{text: text}, fixture{text: gzipped(text)}, fixture{text: "\xff\xfe" + strings.Join(strings.Split(text, ""), "\x00") + "\x00"})
	}
	fuzz(f, "", seeds)
}
