//go:build !unix

package main

import "context"

// untilHangup returns ctx: there is no such signal here.
func untilHangup(ctx context.Context) context.Context { return ctx }
