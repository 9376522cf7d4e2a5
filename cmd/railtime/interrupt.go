package main

import (
	"context"
	"io"
	"sync/atomic"

	"github.com/railtime/railtime/internal/text/display"
)

// An interruption lets Ctrl-C end a command in any phase but the moment in which files are replaced.
type interruption struct {
	ctx   context.Context
	phase atomic.Int32
	// keepsBest is set while Ctrl-C means "write the best so far".
	keepsBest atomic.Bool
}

const (
	searching = iota
	writing
	abandoned
)

// pastReturn reports whether the command may go on to write. From then on it is left to finish.
func (i *interruption) pastReturn() bool {
	return (i.ctx.Err() == nil || i.keepsBest.Load()) && i.phase.CompareAndSwap(searching, writing)
}

// await runs a command, and stops waiting for it if it is interrupted before it writes.
func (i *interruption) await(command func() error) error {
	done := make(chan error, 1)
	go func() { done <- command() }()
	select {
	case err := <-done:
		return err
	case <-i.ctx.Done():
	}
	if !i.keepsBest.Load() && i.phase.CompareAndSwap(searching, abandoned) {
		return i.ctx.Err()
	}
	return <-done
}

// A console passes text on with nothing in it that could steer a terminal. It falls silent once the command is abandoned.
type console struct {
	io.Writer
	*interruption
}

func (c console) Write(text []byte) (int, error) {
	if c.phase.Load() == abandoned {
		return len(text), nil
	}
	_, err := io.WriteString(c.Writer, display.Printable(string(text)))
	return len(text), err
}
