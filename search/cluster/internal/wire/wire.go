// Package wire carries a problem to another process, exactly.
//
// The file formats will not do for that: they have no keyword for several named
// constraints, and they write a forbidden tuple as a large cost.
package wire

import (
	"bytes"
	"compress/flate"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"reflect"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/checkpoint"
	"github.com/softac-go/softac/wcsp"
)

// A Parcel is a problem that holds no callback and no name.
type Parcel struct {
	Problem     *wcsp.Problem
	Fingerprint checkpoint.Fingerprint
	// Former is the fingerprint of the problem's [checkpoint.FormerTerms], or nil if it has none.
	// Only Pack sets it.
	Former *checkpoint.Fingerprint
}

// content is a problem as gob encodes it.
type content struct {
	Maximize  bool
	Cutoff    wcsp.Cost
	Sizes     []int
	Functions []function
	Terms     []term
}

type term struct {
	Function int
	Scope    []int
}

// Pack returns the parcel of a well-formed problem, and its encoding. It lists
// the tuples of a function that is a callback, and fails if they are too many.
// It returns the error of ctx if that ends a long hashing.
func Pack(ctx context.Context, p *wcsp.Problem) (parcel Parcel, b []byte, err error) {
	if !checkpoint.Hash(ctx, func(w *halt.Watch) { parcel, b, err = pack(w, p) }) {
		return Parcel{}, nil, ctx.Err()
	}
	return parcel, b, err
}

func pack(w *halt.Watch, p *wcsp.Problem) (Parcel, []byte, error) {
	c, err := contentOf(w, p, p.Terms())
	if err != nil {
		return Parcel{}, nil, err
	}
	var b bytes.Buffer
	packer, _ := flate.NewWriter(&b, flate.BestSpeed) // only a bad level is an error
	if err := errors.Join(gob.NewEncoder(packer).Encode(c), packer.Close()); err != nil {
		return Parcel{}, nil, err
	}
	parcel, err := c.parcel(w)
	if err != nil {
		return Parcel{}, nil, err
	}
	parcel.Former, err = formerFingerprint(w, p)
	return parcel, b.Bytes(), err
}

func formerFingerprint(w *halt.Watch, p *wcsp.Problem) (*checkpoint.Fingerprint, error) {
	terms, cutoff := checkpoint.FormerTerms(p)
	if terms == nil {
		return nil, nil
	}
	c, err := contentOf(w, p, terms)
	if err != nil {
		return nil, err
	}
	c.Cutoff = cutoff
	parcel, err := c.parcel(w)
	return new(parcel.Fingerprint), err
}

// Unpack decodes what Pack encoded, which must have the given fingerprint.
// It returns the error of ctx if that ends a long hashing.
func Unpack(ctx context.Context, b []byte, want checkpoint.Fingerprint) (parcel Parcel, err error) {
	if !checkpoint.Hash(ctx, func(w *halt.Watch) { parcel, err = unpack(w, b, want) }) {
		return Parcel{}, ctx.Err()
	}
	return parcel, err
}

func unpack(w *halt.Watch, b []byte, want checkpoint.Fingerprint) (Parcel, error) {
	var c content
	if err := gob.NewDecoder(flate.NewReader(bytes.NewReader(b))).Decode(&c); err != nil {
		return Parcel{}, fmt.Errorf("the problem is damaged: %w", err)
	}
	parcel, err := c.parcel(w)
	if err != nil {
		return Parcel{}, fmt.Errorf("the problem is damaged: %w", err)
	}
	if parcel.Fingerprint != want {
		return Parcel{}, errors.New("the problem is not the one that was sent")
	}
	return parcel, nil
}

func contentOf(w *halt.Watch, p *wcsp.Problem, terms []wcsp.Term) (*content, error) {
	c := &content{Maximize: p.Maximizes(), Cutoff: p.Cutoff()}
	for x := range p.NumVariables() {
		c.Sizes = append(c.Sizes, p.Size(x))
	}
	shared := map[wcsp.Function]int{}
	for i, t := range terms {
		w.Count(1)
		key := t.Function
		if !reflect.ValueOf(key).Comparable() {
			key = nil
		}
		at, seen := shared[key]
		if !seen || key == nil {
			f, err := describe(w, t.Function)
			if err != nil {
				return nil, fmt.Errorf("term %d (%q) cannot be sent to another process: %w", i, t.Name, err)
			}
			at, c.Functions = len(c.Functions), append(c.Functions, f)
			shared[key] = at
		}
		c.Terms = append(c.Terms, term{at, t.Scope})
	}
	return c, nil
}

func (c *content) parcel(w *halt.Watch) (Parcel, error) {
	p := wcsp.New()
	p.SetMaximize(c.Maximize)
	p.SetCutoff(c.Cutoff)
	for _, size := range c.Sizes {
		wcsp.NewInt(p, "", 0, size-1) // which may have more values than AddVariable allows
	}
	functions := make([]wcsp.Function, len(c.Functions))
	for i := range functions {
		var err error
		if functions[i], err = c.Functions[i].build(); err != nil {
			return Parcel{}, err
		}
	}
	for i, t := range c.Terms {
		w.Count(1 + len(t.Scope))
		if t.Function < 0 || t.Function >= len(functions) {
			return Parcel{}, fmt.Errorf("term %d has no function", i)
		}
		p.Add("", functions[t.Function], t.Scope...)
	}
	if err := p.Err(); err != nil {
		return Parcel{}, err
	}
	return Parcel{Problem: p, Fingerprint: checkpoint.FingerprintOf(w, p, nil)}, nil
}
