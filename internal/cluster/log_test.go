package cluster

import (
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/smoothsort/smoothsort/internal/dev/awkward"
	"github.com/smoothsort/smoothsort/internal/job"
)

func TestLogsComeOutAsOnOneMachine(t *testing.T) {
	s := awkward.New(1)
	var logs []string
	for range 4 {
		logs = append(logs, awkward.LogText(s.Log(time.Now().UTC().AddDate(0, 0, -20), 1500)))
	}
	oneSecond := strings.Repeat("2024-05-02 10:00:01 a\n2024-05-02 10:00:01 b\n", 5000)
	logs = append(logs, "", logs[0], oneSecond, oneSecond)
	for _, options := range []job.Options{{WithFilename: true, Since: "-19d", Until: "+1d"}, {Unique: true}, {Unique: true, Top: 10}, {Ordering: "r", Top: 2000, InputZones: []string{"./*=+05:00"}}} {
		options.Log = true
		r := newTestJob(t, options, logs...)
		t.Chdir(r.dir)
		r.names[0] = "./" + filepath.Base(r.names[0])
		if figures := r.expectSame(); figures.SortTasks < 3 {
			t.Errorf("%+v: %+v", options, figures)
		}
	}
}

func TestFindingsAboutLogsAreSharedBetweenTasks(t *testing.T) {
	filler := strings.Repeat(" x\n", 30_000)
	r := newTestJob(t, job.Options{Log: true}, "01/02/2024 10:00:00\n02/01/2024 10:00:00\n"+filler, "10:00:00\n"+filler, "13/01/2024 10:00:00\n"+filler)
	if figures := r.expectSame(); figures.SortTasks != 3 || len(r.warnings) != 1 || !strings.Contains(r.warnings[0], "times of day") {
		t.Errorf("%+v, and warnings %q", figures, r.warnings)
	}
}
