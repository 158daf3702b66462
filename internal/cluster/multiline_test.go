package cluster

import (
	"fmt"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/awkward"
	"github.com/smoothsort/smoothsort/internal/job"
)

// recordsOf returns 3,000 records of about 200 bytes. layout has a verb for a number, and one for the filler.
func recordsOf(layout string) string {
	return lines(3000, func(s awkward.Source, _ int) string {
		return fmt.Sprintf(layout, s.IntN(900), strings.Repeat("x", 180))
	})
}

func TestRecordsOfSeveralLinesAreCutAndComeOutAsOnOneMachine(t *testing.T) {
	reads, paragraphs, fasta := recordsOf("@%d\n%s\n+\n@+\n"), recordsOf("n=%d\r\n%s\r\n\r\n\r\n"), recordsOf(">%d\n%s\n\n")
	byNumber := []job.Key{job.Field(`/n=(\d+)/n`)}
	for name, c := range map[string]struct {
		options job.Options
		inputs  []string
		again   bool // a cut is wrong, so some sort task must run again
	}{
		"FASTQ":            {job.Options{RecordLines: 4}, []string{reads}, false},
		"misleading lines": {job.Options{RecordLines: 4}, []string{reads + recordsOf("+%d\n@%s\n@\nx\n") + reads}, true},
		"preambles":        {job.Options{RecordStart: "^>", Count: true}, []string{"; one\n" + fasta, "; two \xFF\n" + fasta, "; one\n>a"}, false},
		"paragraphs":       {job.Options{Paragraphs: true, Keys: byNumber, Header: 1, Footer: 1}, []string{"title\r\n\r\n" + paragraphs}, false},
		"one large group":  {job.Options{Paragraphs: true, Keys: byNumber, Unique: true}, []string{recordsOf("n=0 %d\n%s\n\n") + paragraphs}, false},
		"no match":         {job.Options{Keys: byNumber, Unique: true}, []string{paragraphs}, false},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := newTestJob(t, c.options, c.inputs...)
			if figures := r.expectSame(); figures.SortTasks < 4 || r.sortsRun() > figures.SortTasks != c.again {
				t.Errorf("%+v, and these ran: %v", figures, r.ran)
			}
		})
	}
}

func TestALastRecordThatIsCutShortFailsTheJob(t *testing.T) {
	t.Parallel()
	newTestJob(t, job.Options{RecordLines: 4}, recordsOf("@%d\n%s\n+\n@+\n")+"@last\n").expectError("after 1 of its 4 lines")
}
