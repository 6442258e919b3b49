package checkpoint

import (
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"
	"testing/synctest"
	"time"
)

func TestTheDirectoryIsSyncedAfterTheRename(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("directories cannot be synced here")
	}
	dir := t.TempDir()
	name := filepath.Join(dir, "state")
	var isDir, renamed []bool
	err := replaceFile(name, []byte("new"), func(f *os.File) error {
		_, missing := os.Stat(name)
		isDir, renamed = append(isDir, f.Name() == dir), append(renamed, missing == nil)
		return f.Sync()
	})
	if want := []bool{false, true}; err != nil || !slices.Equal(isDir, want) || !slices.Equal(renamed, want) {
		t.Errorf("at each sync, it was of the directory: %v, and after the rename: %v; the error is %v", isDir, renamed, err)
	}
}

func TestTheScheduleNeitherDriftsNorStallsTheSearch(t *testing.T) {
	const turn = 130 * time.Millisecond
	for _, c := range []struct {
		saving      time.Duration
		least, most int
	}{{50 * time.Millisecond, 99, 100}, {4 * time.Second, 10, 13}} {
		synctest.Test(t, func(t *testing.T) {
			saves, schedule := 0, NewSchedule(time.Second)
			for began := time.Now(); time.Since(began) < 100*time.Second; time.Sleep(turn) {
				schedule.IfDue(func() {
					saves++
					time.Sleep(c.saving)
				})
			}
			if saves < c.least || saves > c.most {
				t.Errorf("%d saves of %v in 100 periods, want %d to %d", saves, c.saving, c.least, c.most)
			}
		})
	}
}
