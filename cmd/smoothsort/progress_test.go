package main

import (
	"io"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/schollz/progressbar/v3"

	"github.com/smoothsort/smoothsort/internal/job"
)

func TestBarWithATotalFitsAnyWidth(t *testing.T) {
	progress := job.Progress{Phase: job.Reading, Done: 999 << 20, Total: 900 << 30}
	for columns := 24; columns < 120; columns++ {
		description, cells := layOutBar(progress, time.Minute, columns)
		widget := progressbar.NewOptions64(progress.Total, progressbar.OptionSetWriter(io.Discard), progressbar.OptionSetWidth(cells),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false), progressbar.OptionSetDescription(description))
		widget.Set64(progress.Total - 1)
		if line := strings.TrimLeft(widget.String(), "\r"); cells == 0 || utf8.RuneCountInString(line) >= columns {
			t.Errorf("%d columns: %q", columns, line)
		}
	}
}
