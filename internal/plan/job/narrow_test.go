package job

import (
	"reflect"
	"testing"

	"github.com/adopt/adopt/dcop"
	"github.com/adopt/adopt/internal/problem/model"
)

func TestNarrowingKeepsTheBestValuesAndTiesCopies(t *testing.T) {
	// An earlier search has left all variables the values 1, 3, 5 and 7. The last two are copies of the first.
	earlier := []int32{1, 3, 5, 7}
	domain := model.Range(8).Only(earlier)
	p := &Plan{Outline: &Outline{Ties: []Tie{{Copy: 2, Original: 0}, {Copy: 3, Original: 0}}}}
	best := &dcop.Result{}
	for _, name := range []string{"x", "y", "x'", "x''"} {
		p.Graph.Names, p.Domains, p.Kept = append(p.Graph.Names, name), append(p.Domains, domain), append(p.Kept, earlier)
		best.Assignment = append(best.Assignment, dcop.Binding{Variable: name, Value: 7})
	}
	r := p.narrowing([][]int32{nil, nil, {0, 1}, {1, 2}}, best)
	if want := (Kept{{3, 7}, earlier, {3, 7}, {3, 7}}); !reflect.DeepEqual(r.Kept(), want) || !reflect.DeepEqual(r.Start(), []int32{1, 3, 1, 1}) {
		t.Errorf("%v are kept, with the start %v", r.Kept(), r.Start())
	}
}
