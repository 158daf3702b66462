package spill

import (
	"testing"

	"github.com/smoothsort/smoothsort/codec"
	"github.com/smoothsort/smoothsort/internal/engine/effort"
)

func TestSurveyGoesByTheTightestDirectory(t *testing.T) {
	free := map[string]int64{"large": 900, "small": 200, "unknown": -1, "tmpfs": 800}
	for _, c := range []struct {
		dirs []string
		want effort.Survey
	}{
		{[]string{"large"}, effort.Survey{Free: 900, Input: 7}},
		{[]string{"large", "small"}, effort.Survey{Free: 200, Input: 7}},
		{[]string{"unknown", "large"}, effort.Survey{Free: -1, Input: 7}},
		{[]string{"large", "tmpfs"}, effort.Survey{Free: 500, InMemory: true, Input: 7}},
	} {
		s := newTestStore(t, Config{
			Dirs: c.dirs, Codec: codec.Auto,
			FreeSpace: func(dir string) int64 { return free[dir] },
			InputSize: func() int64 { return 7 },
			inMemory:  func(dir string) bool { return dir == "tmpfs" },
			headroom:  func() int64 { return 500 },
		})
		s.newRun()
		if got := s.survey(); got != c.want {
			t.Errorf("%v: got %+v, want %+v", c.dirs, got, c.want)
		}
	}
}
