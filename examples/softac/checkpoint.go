package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/softac-go/softac/search"
)

// keepCheckpoints has a search go on from the file of -checkpoint if it exists,
// and save itself there. A file that holds anything else is an error, and is
// left as it is. So is a place where none can be written.
func (j *job) keepCheckpoints(opts *search.Options) (err error) {
	if j.checkpointFile == "" {
		return nil
	}
	if opts.Resume, err = search.ReadCheckpoint(j.checkpointFile); err == nil {
		j.watcher.log("resuming from " + j.checkpointFile)
	} else if !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if err := checkWritable(j.checkpointFile); err != nil {
		return fmt.Errorf("-checkpoint: %w", err)
	}
	opts.Hooks.Checkpoint = func(c *search.Checkpoint) search.Action {
		if j.unsaved = c.WriteFile(j.checkpointFile); j.unsaved != nil {
			return search.Stop // rather than run for hours with nothing saved
		}
		j.watcher.log("saved " + j.checkpointFile)
		return search.Continue
	}
	return nil
}

// checkWritable tries to make a temporary file beside the named one, as saving will.
func checkWritable(name string) error {
	if target, err := filepath.EvalSymlinks(name); err == nil {
		name = target
	}
	f, err := os.CreateTemp(filepath.Dir(name), filepath.Base(name)+".*.tmp")
	if err != nil {
		return err
	}
	_, err = f.WriteString("is there room?")
	return errors.Join(err, f.Close(), os.Remove(f.Name()))
}
