package wire_test

import (
	"context"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/checkpoint"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/search/cluster/internal/wire"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

// arrive returns p as another process gets it, and checks that it costs the same.
func arrive(t rapid.TB, p *wcsp.Problem) *wcsp.Problem {
	t.Helper()
	sent, b, err := wire.Pack(context.Background(), p)
	if err != nil {
		t.Fatal(err)
	}
	got, err := wire.Unpack(context.Background(), b, sent.Fingerprint)
	if err != nil {
		t.Fatal(err)
	}
	if err := wcsptest.Equivalent(p, got.Problem); err != nil {
		t.Fatal(err)
	}
	return got.Problem
}

func TestEveryAssignmentKeepsItsCost(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) { arrive(t, wcsptest.Problems(wcsptest.Shape{Named: true}).Draw(t, "p")) })
}

func TestNamedConstraintsStayNamed(t *testing.T) {
	for _, kind := range constraint.Kinds() {
		f := kind.Draw(rand.New(rand.NewPCG(1, 2)), []int{3, 3}, 3)
		p := wcsp.New()
		x, y := p.AddVariable("twin", 3), p.AddVariable("twin", 3)
		p.Add("", f, x, y)
		p.Add("", f, y, x)
		q := arrive(t, p)
		if a, b := q.Terms()[0].Function, q.Terms()[1].Function; reflect.TypeOf(a) != reflect.TypeOf(f) || a != b {
			t.Errorf("a shared %T arrived as a %T and a %T, shared: %v", f, a, b, a == b)
		}
		if checkpoint.FingerprintOf(nil, p, nil) != checkpoint.FingerprintOf(nil, q, nil) {
			t.Errorf("a %T arrived with other parameters", f)
		}
	}
}

// row is a function that cannot be the key of a map.
type row []wcsp.Cost

func (r row) Sizes() []int                   { return []int{len(r)} }
func (r row) Cost(tuple []int) wcsp.Cost     { return r[tuple[0]] }
func (r row) Range() (least, most wcsp.Cost) { return 0, 9 }

func TestFunctionsOfOtherTypes(t *testing.T) {
	p := wcsp.New()
	x := p.AddVariable("x", 2)
	p.Add("", row{1, 2}, x)
	p.Add("", row{9, 4}, x)
	arrive(t, p)

	p.Add("liar", row{0, 10}, x)
	if _, _, err := wire.Pack(context.Background(), p); err == nil || !strings.Contains(err.Error(), `term 2 ("liar") cannot be sent to another process: it costs 10`) {
		t.Errorf("a cost out of range gave %v", err)
	}
}

func TestDamageIsNoticed(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := wcsptest.Problems(wcsptest.Shape{Named: true}).Draw(t, "p")
		sent, b, _ := wire.Pack(context.Background(), p)
		b[rapid.IntRange(0, len(b)-1).Draw(t, "at")] ^= rapid.ByteMin(1).Draw(t, "flip")
		if got, err := wire.Unpack(context.Background(), b, sent.Fingerprint); err == nil {
			if err := wcsptest.Equivalent(p, got.Problem); err != nil {
				t.Fatal(err)
			}
		}
	})
}
