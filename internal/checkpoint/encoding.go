package checkpoint

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/softac-go/softac/internal/base/pack"
	"github.com/softac-go/softac/internal/engine"
)

// docs/checkpoints.md describes the format. A change to it takes a new version, and
// every earlier version must stay readable.
const (
	magic   = "softac checkpoint\n"
	version = 2
)

// Encode returns d in the current version of the format.
func (d *Data) Encode() []byte {
	w := &pack.Writer{Bytes: append(binary.AppendUvarint([]byte(magic), version), d.Problem[:]...)}
	w.Number(d.Cutoff, d.Bound, d.Nodes, d.Failures, d.Checks, int64(d.Elapsed))
	if w.Bool(d.Best != nil); d.Best != nil {
		pack.List(w, d.Best)
	}
	d.Write(w)
	sum := sha256.Sum256(w.Bytes)
	return append(w.Bytes, sum[:]...)
}

var errDamaged = errors.New("the checkpoint is damaged")

// Decode reads what Encode wrote, in any version. The memory it takes follows the size
// of b, which it does not keep. The result is still to be checked against a problem.
func Decode(b []byte) (*Data, error) {
	rest, ok := bytes.CutPrefix(b, []byte(magic))
	if !ok {
		return nil, errors.New("not a checkpoint")
	}
	v, n := binary.Uvarint(rest)
	if n > 0 && (v < 1 || v > version) {
		return nil, fmt.Errorf("the checkpoint has format version %d, and this release reads 1 to %d", v, version)
	}
	d, end := new(Data), len(b)-sha256.Size
	if n <= 0 || end < len(magic)+n+len(d.Problem) || sha256.Sum256(b[:end]) != [sha256.Size]byte(b[end:]) {
		return nil, fmt.Errorf("%w or cut short: its checksum does not match", errDamaged)
	}
	body := b[len(magic)+n : end]
	r := pack.NewReader(body[copy(d.Problem[:], body):])
	if d.read(r, v); !r.OK() || r.More() {
		return nil, fmt.Errorf("%w: its content is malformed", errDamaged)
	}
	return d, nil
}

func (d *Data) read(r *pack.Reader, version uint64) {
	total := func() int64 { return r.Number(0, math.MaxInt64/2) }
	d.Cutoff, d.Bound = r.Int64(), r.Int64()
	d.Nodes, d.Failures, d.Checks, d.Elapsed = total(), total(), total(), time.Duration(total())
	if r.Bool() {
		d.Best = pack.ReadList(r, 0, math.MaxInt32)
	}
	if version == 1 {
		d.Open = engine.ReadNodes(r)
	} else {
		d.Progress = engine.ReadProgress(r)
	}
}
