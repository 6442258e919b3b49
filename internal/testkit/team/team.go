// Package team gives tests of shared loops their workers.
package team

import (
	"context"
	"sync"

	"github.com/softac-go/softac/internal/base/parallel"
)

type size int

func (s size) Workers() int                     { return int(s) }
func (size) Go(group *sync.WaitGroup, f func()) { group.Go(f) }

// Of returns a context that carries so many workers.
func Of(ctx context.Context, workers int) context.Context { return parallel.With(ctx, size(workers)) }
