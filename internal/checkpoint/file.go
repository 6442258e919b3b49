package checkpoint

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"syscall"
)

// ReplaceFile gives the named file new content, so that it has the old or the new
// whenever the process dies, and the new after a power cut once this has returned.
func ReplaceFile(name string, content []byte) error {
	return replaceFile(name, content, (*os.File).Sync)
}

func replaceFile(name string, content []byte, sync func(*os.File) error) error {
	if target, err := filepath.EvalSymlinks(name); err == nil {
		name = target
	}
	if info, err := os.Stat(name); err == nil && !info.Mode().IsRegular() {
		return errors.New("it is not a regular file")
	}
	f, err := os.CreateTemp(filepath.Dir(name), filepath.Base(name)+".*.tmp")
	if err != nil {
		return err
	}
	_, err = f.Write(content)
	if err = errors.Join(err, sync(f), f.Close()); err == nil {
		err = os.Rename(f.Name(), name)
	}
	if err != nil {
		os.Remove(f.Name())
		return err
	}
	return syncDirectory(filepath.Dir(name), sync)
}

// syncDirectory makes a rename last, where the system and the permissions allow that.
func syncDirectory(name string, sync func(*os.File) error) error {
	if runtime.GOOS == "windows" {
		return nil
	}
	dir, err := os.Open(name)
	if err == nil {
		err = errors.Join(sync(dir), dir.Close())
	}
	if errors.Is(err, os.ErrPermission) || errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.EINVAL) {
		return nil
	}
	return err
}
