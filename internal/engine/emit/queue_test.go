package emit

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/engine/parallel"
)

func newTestQueue(t *testing.T, workers int) *Queue {
	pool := parallel.NewPool(workers)
	t.Cleanup(pool.Close)
	return NewQueue(pool)
}

// An upperPacker is a Packer that converts to upper case, and accepts only
// whole lines.
type upperPacker struct{ written bytes.Buffer }

func (p *upperPacker) Pack(dst, text []byte) []byte { return append(dst, bytes.ToUpper(text)...) }

func (p *upperPacker) WritePacked(packed []byte) error {
	if len(packed) > 0 && !bytes.HasSuffix(packed, []byte{'\n'}) {
		return errors.New("a write ends within a line")
	}
	p.written.Write(packed)
	return nil
}

func (p *upperPacker) Write(text []byte) (int, error) {
	return len(text), p.WritePacked(p.Pack(nil, text))
}

// taskLines returns a task's lines. Their number varies from task to task, and
// so does their length, from short to longer than a small buffer.
func taskLines(task int) (lines []string) {
	for i := range task * 7 % 40 {
		lines = append(lines, fmt.Sprintln(task, strings.Repeat("x", i*i*task%3000)))
	}
	return lines
}

func TestOutputIsInTaskOrderAndWholeLines(t *testing.T) {
	const tasks = 200
	var want strings.Builder
	for task := range tasks {
		for i, line := range taskLines(task) {
			fmt.Fprintf(&want, "%7d %s", 1+i*1_000_000, line)
		}
	}
	produce := func(_, task int, out *Buffer) {
		for i, line := range taskLines(task) {
			out.AppendCounted(int64(1+i*1_000_000), []byte(line))
		}
	}
	for _, workers := range []int{1, 2, 16} {
		for _, size := range []int{100, 2000, 1 << 20} {
			queue := newTestQueue(t, workers)
			var plain bytes.Buffer
			var packed upperPacker
			err := errors.Join(queue.Run(t.Context(), &plain, tasks, size, produce), queue.Run(t.Context(), &packed, tasks, size, produce))
			if err != nil || plain.String() != want.String() || packed.written.String() != strings.ToUpper(want.String()) {
				t.Errorf("%d workers, buffers of %d: %v, or wrong output", workers, size, err)
			}
		}
	}
}

type failingWriter struct{ writesLeft int }

func (w *failingWriter) Write(p []byte) (int, error) {
	w.writesLeft--
	if w.writesLeft < 0 {
		return 0, io.ErrClosedPipe
	}
	return len(p), nil
}

func TestWriteErrorReleasesAllWorkers(t *testing.T) {
	for writes := range 20 {
		dst := &failingWriter{writes}
		err := newTestQueue(t, 8).Run(t.Context(), dst, 100, 100, func(_, task int, out *Buffer) {
			out.Append(bytes.Repeat([]byte("line\n"), 1+task%50))
		})
		if err != io.ErrClosedPipe || dst.writesLeft != -1 {
			t.Errorf("after %d writes: %v, and %d more", writes, err, -1-dst.writesLeft)
		}
	}
}

// An isolatedBuffer can be written to at any time.
type isolatedBuffer struct{ bytes.Buffer }

func (*isolatedBuffer) Isolated() bool { return true }

func TestRunAheadDefersWritesOnlyForAnIsolatedWriter(t *testing.T) {
	const tasks = 50
	var want strings.Builder
	for task := range tasks {
		fmt.Fprintln(&want, task)
	}
	produce := func(_, task int, out *Buffer) { out.Append(fmt.Appendln(nil, task)) }
	for _, workers := range []int{1, 2, 16} {
		queue := newTestQueue(t, workers)
		var plain bytes.Buffer
		if err := queue.RunAhead(t.Context(), &plain, tasks, 100, produce); err != nil || queue.NeedsFlush() || plain.String() != want.String() {
			t.Errorf("%d workers: %v, or a plain writer has only %q", workers, err, plain.String())
		}
		var isolated isolatedBuffer
		if err := queue.RunAhead(t.Context(), &isolated, tasks, 100, produce); err != nil || !queue.NeedsFlush() || isolated.Len() >= want.Len() {
			t.Errorf("%d workers: %v, or nothing was left", workers, err)
		}
		if err := queue.Flush(); err != nil || queue.NeedsFlush() || isolated.String() != want.String() {
			t.Errorf("%d workers: %v, or %q after Flush", workers, err, isolated.String())
		}
	}
}

func TestCutCount(t *testing.T) {
	for counted, want := range map[string]string{"      1 a b": "1|a b", "123456789  7": "123456789| 7", "     12 ": "12|"} {
		if n, line := CutCount([]byte(counted)); fmt.Sprintf("%d|%s", n, line) != want {
			t.Errorf("%q: got %d and %q", counted, n, line)
		}
	}
}
