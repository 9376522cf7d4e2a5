// Package guard keeps a nil argument from making a public function panic.
package guard

import (
	"context"
	"errors"
	"io"
)

// Context returns ctx, or one that never ends if it is nil.
func Context(ctx context.Context) context.Context {
	if ctx == nil {
		return context.Background()
	}
	return ctx
}

// Writer returns an error if there is nothing to write to.
func Writer(w io.Writer) error {
	if w == nil {
		return errors.New("there is nothing to write to; give a writer")
	}
	return nil
}
