package checkpoint

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/run"
)

// docs/solving.md describes the format. A change to it takes a new version, and
// every earlier version must stay readable.
const (
	magic   = "softac checkpoint\n"
	version = 1
)

// Encode returns d in the current version of the format.
func (d *Data) Encode() []byte {
	b := binary.AppendUvarint([]byte(magic), version)
	b = append(b, d.Problem[:]...)
	put := func(numbers ...int64) {
		for _, n := range numbers {
			b = binary.AppendVarint(b, n)
		}
	}
	put(d.Cutoff, d.Bound, d.Nodes, d.Failures, d.Checks, int64(d.Elapsed))
	if d.Best == nil {
		put(0)
	} else {
		put(1)
		b = constraint.Record(b).Ints(d.Best...)
	}
	put(int64(len(d.Open)))
	for _, node := range d.Open {
		put(node.Bound, int64(len(node.Decisions)))
		for _, decision := range node.Decisions {
			put(int64(decision.Var), int64(decision.Op), int64(decision.Value))
		}
	}
	sum := sha256.Sum256(b)
	return append(b, sum[:]...)
}

var errDamaged = errors.New("the checkpoint is damaged")

// Decode reads what Encode wrote. The memory it takes follows the size of b,
// which it does not keep. The result is still to be checked against a problem.
func Decode(b []byte) (*Data, error) {
	rest, ok := bytes.CutPrefix(b, []byte(magic))
	if !ok {
		return nil, errors.New("not a checkpoint")
	}
	v, n := binary.Uvarint(rest)
	if n > 0 && v != version {
		return nil, fmt.Errorf("the checkpoint has format version %d, and this release reads version %d", v, version)
	}
	d, end := new(Data), len(b)-sha256.Size
	if n <= 0 || end < len(magic)+n+len(d.Problem) || sha256.Sum256(b[:end]) != [sha256.Size]byte(b[end:]) {
		return nil, fmt.Errorf("%w or cut short: its checksum does not match", errDamaged)
	}
	body := b[len(magic)+n : end]
	r := reader{rest: body[copy(d.Problem[:], body):]}
	r.data(d)
	if r.bad || len(r.rest) > 0 {
		return nil, fmt.Errorf("%w: its content is malformed", errDamaged)
	}
	return d, nil
}

// A reader reads varints, and gives zeros once it has met a bad one.
type reader struct {
	rest []byte
	bad  bool
}

func (r *reader) data(d *Data) {
	d.Cutoff, d.Bound = r.cost(), r.cost()
	d.Nodes, d.Failures, d.Checks, d.Elapsed = r.total(), r.total(), r.total(), time.Duration(r.total())
	if r.index(1) == 1 {
		d.Best = make([]int, r.index(len(r.rest)))
		for x := range d.Best {
			d.Best[x] = r.index(math.MaxInt32)
		}
	}
	d.Open = make([]Node, r.index(len(r.rest)/2))
	for i := range d.Open {
		bound, decisions := r.cost(), make([]run.Decision, r.index(len(r.rest)/3))
		for k := range decisions {
			decisions[k] = run.Decision{Var: r.index(math.MaxInt32), Op: run.Op(r.index(int(run.Above))), Value: r.index(math.MaxInt32)}
		}
		d.Open[i] = Node{Decisions: decisions, Bound: bound}
	}
}

func (r *reader) cost() int64        { return r.number(math.MinInt64, math.MaxInt64) }
func (r *reader) total() int64       { return r.number(0, math.MaxInt64/2) }
func (r *reader) index(most int) int { return int(r.number(0, int64(most))) }

func (r *reader) number(least, most int64) int64 {
	v, n := binary.Varint(r.rest)
	if r.bad = r.bad || n <= 0 || v < least || v > most; r.bad {
		return 0
	}
	r.rest = r.rest[n:]
	return v
}
