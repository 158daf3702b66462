package spill

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/smoothsort/smoothsort/codec"
	"github.com/smoothsort/smoothsort/internal/engine/effort"
)

func TestAutoCompressesOnlyForASlowOrSmallDisk(t *testing.T) {
	var text strings.Builder
	for i := range 50_000 {
		fmt.Fprintf(&text, "%08d and the same long remark after each of the numbers\n", i)
	}
	for name, c := range map[string]struct {
		timePerByte time.Duration
		free        int64
		compresses  bool
	}{
		"fast and large": {0, 1 << 40, false},
		"slow":           {100 * time.Nanosecond, 1 << 40, true},
		"small":          {0, 4 * int64(text.Len()), true},
	} {
		s := newTestStore(t, Config{
			Dirs: []string{t.TempDir()}, Codec: codec.Auto,
			FreeSpace: func(string) int64 { return c.free },
			Timings:   &effort.Timings{DiskTimePerByte: c.timePerByte},
			inMemory:  func(string) bool { return false },
		})
		if _, err := spillText(t, s, text.String()); err != nil {
			t.Fatal(err)
		}
		got := s.Efforts()
		compressed := got[effort.S2] + got[effort.Zstd]
		if got[effort.Lines] == 0 || c.compresses && compressed < got.Sum()/2 || !c.compresses && compressed > 0 {
			t.Errorf("%s: bytes by level are %v", name, got)
		}
	}
}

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
