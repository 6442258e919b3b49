package search

import (
	"errors"
	"fmt"
	"os"

	"github.com/softac-go/softac/internal/checkpoint"
)

// A Checkpoint is an unfinished search: its best solution, its proved bound, the nodes
// that it had yet to search, and memos of what its solvers would find costly to work out
// again, each of at most a 64th of Options.Memory.
//
// Hooks.Checkpoint is given one, and Options.Resume goes on from it, under any
// options and in any later release.
//
// It is tied to the costs of its problem and to the assumptions. Of a
// [wcsp.Computed] function with more than 65,536 tuples it knows only the
// term's name, the range and a sample of the costs: rename such a term when you
// change it.
//
// Only UnmarshalBinary changes a Checkpoint. Otherwise it is safe for
// concurrent use, and may be resumed any number of times.
type Checkpoint struct{ data *checkpoint.Data }

var errEmptyCheckpoint = errors.New("search: the checkpoint is empty")

// MarshalBinary returns the checkpoint in a versioned, checksummed format.
func (c *Checkpoint) MarshalBinary() ([]byte, error) {
	if c == nil || c.data == nil {
		return nil, errEmptyCheckpoint
	}
	return c.data.Encode(), nil
}

// UnmarshalBinary reads what MarshalBinary returned, and does not keep b.
func (c *Checkpoint) UnmarshalBinary(b []byte) error {
	data, err := checkpoint.Decode(b)
	if err != nil {
		return fmt.Errorf("search: %w", err)
	}
	c.data = data
	return nil
}

// ReadCheckpoint reads a file that [Checkpoint.WriteFile] wrote. If there is
// none, the error wraps [io/fs.ErrNotExist].
func ReadCheckpoint(name string) (*Checkpoint, error) {
	b, err := os.ReadFile(name)
	if err != nil {
		return nil, fmt.Errorf("search: %w", err)
	}
	data, err := checkpoint.Decode(b)
	if err != nil {
		return nil, fmt.Errorf("search: %s: %w", name, err)
	}
	return &Checkpoint{data}, nil
}

// WriteFile replaces the named file with the checkpoint, readable by its owner
// only. It syncs a temporary file in the same directory, renames it and syncs the
// directory, so if the process dies the file is the old checkpoint or the new one.
func (c *Checkpoint) WriteFile(name string) error {
	b, err := c.MarshalBinary()
	if err != nil {
		return err
	}
	if err := checkpoint.ReplaceFile(name, b); err != nil {
		return fmt.Errorf("search: writing the checkpoint %s: %w", name, err)
	}
	return nil
}
