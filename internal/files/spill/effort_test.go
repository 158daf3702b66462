package spill

import (
	"testing"

	"github.com/smoothsort/smoothsort/codec"
	"github.com/smoothsort/smoothsort/internal/engine/effort"
)

func TestDiskSpaceIsThatOfTheFullestDirectory(t *testing.T) {
	free := map[string]int64{"large": 900, "small": 200, "unknown": -1, "tmpfs": 800}
	for _, c := range []struct {
		dirs []string
		want effort.DiskSpace
	}{
		{[]string{"large"}, effort.DiskSpace{Free: 900, InputSize: 7}},
		{[]string{"large", "small"}, effort.DiskSpace{Free: 200, InputSize: 7}},
		{[]string{"unknown", "large"}, effort.DiskSpace{Free: -1, InputSize: 7}},
		{[]string{"large", "tmpfs"}, effort.DiskSpace{Free: 500, InMemory: true, InputSize: 7}},
	} {
		s := newTestStore(t, Config{
			Dirs: c.dirs, Codec: codec.Auto,
			FreeSpace: func(dir string) int64 { return free[dir] },
			InputSize: func() int64 { return 7 },
			inMemory:  func(dir string) bool { return dir == "tmpfs" },
			headroom:  func() int64 { return 500 },
		})
		s.newRun()
		if got := s.diskSpace(); got != c.want {
			t.Errorf("%v: got %+v, want %+v", c.dirs, got, c.want)
		}
	}
}
