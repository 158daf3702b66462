package format_test

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"sync"
	"testing"
	"testing/iotest"

	"github.com/smoothsort/smoothsort/internal/dev/formattest"
	"github.com/smoothsort/smoothsort/internal/format"
)

// A continuationParser is a Parser whose records continue after a line that ends with a backslash.
// Its ChunkEnd ignores the backslashes, and so often guesses wrongly.
type continuationParser struct{ odd format.Warning }

func (p *continuationParser) ChunkEnd(text []byte) int { return bytes.LastIndexByte(text, '\n') + 1 }

func (p *continuationParser) Parse(c *format.Chunk) error {
	var record []byte
	lines, size := 0, 0
	for line := range bytes.Lines(c.Text) {
		lines++
		size += len(line)
		text, continues := bytes.CutSuffix(line, []byte("\\\n"))
		record = append(record, text...)
		if continues {
			continue
		}
		switch string(record) {
		case "bad\n":
			return cmp.Or(c.RequireInOrder(), c.RecordError("bad"))
		case "odd\n":
			if err := p.odd.ForRecord(c, func() string { return "odd" }); err != nil {
				return err
			}
		}
		c.Lines = append(c.Lines, record...)
		c.LinesParsed, c.Used = lines, size
		record = record[:0]
	}
	return nil
}

// continuedText returns many chunks' worth of records, most of which have several lines.
func continuedText() string {
	rng := rand.New(rand.NewPCG(1, 2))
	var text strings.Builder
	for i := range 20_000 {
		fmt.Fprintf(&text, "%s%d\n", strings.Repeat("and so on\\\n", rng.IntN(6)), i)
	}
	return text.String() + strings.Repeat("one that is longer than a chunk\\\n", 10_000) + "end\n"
}

func convert(j *formattest.Job, text string, workers int, excerpt format.Excerpt) (string, error) {
	in := j.Input("a", text)
	in.Workers, in.Excerpt = func() int { return workers }, excerpt
	in.Convert(new(continuationParser))
	got, err := formattest.Read(in)
	return string(got), err
}

func TestRecordsSurviveWrongCuts(t *testing.T) {
	text := continuedText()
	for _, workers := range []int{1, 2, 5} {
		got, err := convert(new(formattest.Job), text, workers, format.Excerpt{})
		if err != nil || got != strings.ReplaceAll(text, "\\\n", "") {
			t.Errorf("%d workers: %v, or wrong text", workers, err)
		}
	}
}

func TestTheFirstWarningAndErrorHaveLineNumbers(t *testing.T) {
	text := continuedText()
	lines := strings.Count(text, "\n")
	for _, workers := range []int{1, 4} {
		var j formattest.Job
		_, err := convert(&j, text+"odd\n"+text+"odd\nbad\n"+text+"bad\n", workers, format.Excerpt{})
		if j.Warnings != fmt.Sprintf("line %d: odd\n", lines+1) || fmt.Sprint(err) != fmt.Sprintf("line %d: bad", 2*lines+3) {
			t.Errorf("%d workers: %q and %v, after %d lines", workers, j.Warnings, err, lines)
		}
	}
}

func TestAnExcerptMustEndWithARecord(t *testing.T) {
	_, err := convert(new(formattest.Job), "a\nb\\\n", 1, format.Excerpt{EndsMidInput: true})
	if err != format.ErrEndsInRecord {
		t.Errorf("got %v", err)
	}
}

func TestAReadErrorIsNotTakenForEOF(t *testing.T) {
	in := new(formattest.Job).Input("a", continuedText())
	in.Reader = io.MultiReader(in.Reader, iotest.ErrReader(io.ErrUnexpectedEOF))
	in.Workers = func() int { return 3 }
	in.Convert(new(continuationParser))
	if _, err := formattest.Read(in); err != io.ErrUnexpectedEOF || in.ParsedAll() {
		t.Errorf("got %v", err)
	}
}

// An expandingParser makes far more text than it is given, as a table of very short rows does. It
// records the chunks that it has seen.
type expandingParser struct {
	continuationParser
	mu     sync.Mutex
	chunks map[*format.Chunk]bool
}

func (p *expandingParser) Parse(c *format.Chunk) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.chunks[c] = true
	for range 24 {
		c.Lines = append(c.Lines, c.Text...)
	}
	c.Used = len(c.Text)
	return nil
}

func TestChunksAreReusedEvenIfParsingMakesThemTooLargeToKeepAll(t *testing.T) {
	in := new(formattest.Job).Input("a", strings.Repeat("a line\n", 500_000))
	defer in.Close()
	in.Workers = func() int { return 2 }
	p := &expandingParser{chunks: map[*format.Chunk]bool{}}
	in.Convert(p)
	if _, err := io.Copy(io.Discard, in); err != nil || len(p.chunks) > 8 {
		t.Errorf("%d chunks were allocated; %v", len(p.chunks), err)
	}
}
