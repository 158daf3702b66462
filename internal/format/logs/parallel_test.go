package logs

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/smoothsort/smoothsort/internal/dev/awkward"
	"github.com/smoothsort/smoothsort/internal/dev/formattest"
)

// A conversion is what a reader has made of a log.
type conversion struct {
	keyed       []byte
	warnings    string
	err         error
	fromWorkers int // how many bytes of keyed are from sections
}

// convertLog reads src, which starts with text, with the given number of workers.
func (c testJob) convertLog(t *testing.T, text string, src io.Reader, workers int) (result conversion) {
	var job formattest.Job
	in := job.Input("a", text)
	defer in.Close()
	in.Reader, in.Workers = src, func() int { return workers }
	if err := c.format(t).Open(in); err != nil {
		t.Fatal(err)
	}
	r := in.Reader.(*reader)
	for r.err == nil {
		r.unread = nil
		r.refill()
		result.keyed = append(result.keyed, r.unread...)
		if r.unreadSection != nil {
			result.fromWorkers += len(r.unread)
		}
	}
	result.warnings, result.err = job.Warnings, r.err
	return result
}

func TestWorkersConvertALogAsOneReaderDoes(t *testing.T) {
	start := time.Date(2026, time.May, 1, 9, 50, 0, 0, time.UTC)
	total, fromWorkers := 0, 0
	for seed := range uint64(20) {
		s := awkward.New(seed)
		// The line at the end draws a warning, which has its number.
		text := awkward.LogText(s.BusyLog(start, 3<<20)) + strings.Repeat("Sat, 02 May 2026 10:00:00 GMT another log\n", 50)
		text = text[:len(text)-s.IntN(2)]
		job := awkward.Pick(s, testJob{}, testJob{}, testJob{since: "2026-05-01T10:01:00Z", until: "2026-05-01T10:09:00Z"})
		one, several := job.convertLog(t, text, strings.NewReader(text), 1), job.convertLog(t, text, strings.NewReader(text), 3)
		if !bytes.Equal(several.keyed, one.keyed) || several.warnings != one.warnings || several.err != io.EOF {
			t.Errorf("seed %d: %d bytes, %q and %v; want %d bytes and %q", seed, len(several.keyed), several.warnings, several.err, len(one.keyed), one.warnings)
		}
		total += len(several.keyed)
		fromWorkers += several.fromWorkers
	}
	if fromWorkers < total/5 {
		t.Errorf("workers converted only %d of %d bytes", fromWorkers, total)
	}
}

func TestAReadErrorFollowsTheChunksBeforeIt(t *testing.T) {
	text := strings.Repeat("2026-05-01 10:00:00 INFO the kiln is hot\n", 50_000)
	failure := errors.New("the disk has failed")
	got := testJob{}.convertLog(t, text, io.MultiReader(strings.NewReader(text), iotest.ErrReader(failure)), 3)
	if got.err != failure || got.fromWorkers < len(text)/2 {
		t.Errorf("got %v after %d bytes from workers", got.err, got.fromWorkers)
	}
}
