//go:build unix

package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
)

// untilHangup returns a context that also ends when the terminal goes away, unless the
// command runs under nohup. Neither a second hangup, which shells do send, nor a pipe
// that has closed then ends the process before it has saved its checkpoint.
func untilHangup(ctx context.Context) context.Context {
	if signal.Ignored(syscall.SIGHUP) {
		return ctx
	}
	ctx, cancel := context.WithCancel(ctx)
	hangups := make(chan os.Signal, 1)
	signal.Notify(hangups, syscall.SIGHUP)
	go func() {
		<-hangups
		signal.Ignore(syscall.SIGPIPE)
		cancel()
	}()
	return ctx
}
