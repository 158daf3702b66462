package spill

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/smoothsort/smoothsort/codec"
	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/merge"
)

const stripedWorkers, stripedTasks = 6, 200

// taskText returns the output of a task. Some tasks have none, and some have more than fits in their buffer.
func taskText(task int) string { return strings.Repeat(fmt.Sprintln("task", task), task*task%13*300) }

// A hookedFile calls beforeWrite for each write, and fails if that does.
type hookedFile struct {
	File
	beforeWrite func() error
}

func (f hookedFile) WriteAt(p []byte, offset int64) (int, error) {
	if err := f.beforeWrite(); err != nil {
		return 0, err
	}
	return f.File.WriteAt(p, offset)
}

// spillTasks spills the text of all tasks as one run, on several workers.
func spillTasks(t *testing.T, beforeWrite func() error) (*Store, merge.Source, error) {
	s := newTestStore(t, Config{Codec: codec.None, Workers: func() int { return stripedWorkers }, Create: func(dir string) (File, error) {
		f, err := Create(dir)
		return hookedFile{f, beforeWrite}, err
	}})
	pool := parallel.NewPool(stripedWorkers)
	defer pool.Close()
	run, err := s.SpillEarly(t.Context(), func(w io.Writer) error {
		return emit.NewQueue(pool).Run(t.Context(), w, stripedTasks, 24<<10, func(_, task int, out *emit.Buffer) {
			for line := range strings.Lines(taskText(task)) {
				out.Append([]byte(line))
			}
		})
	})
	return s, run, err
}

func TestWorkersWriteARunSideBySide(t *testing.T) {
	var writing atomic.Int32
	var overlapped atomic.Bool
	s, run, err := spillTasks(t, func() error {
		if writing.Add(1) > 1 {
			overlapped.Store(true)
		}
		defer writing.Add(-1)
		if !overlapped.Load() {
			time.Sleep(time.Millisecond)
		}
		return nil
	})
	var want strings.Builder
	for task := range stripedTasks {
		want.WriteString(taskText(task))
	}
	if got, readErr := readBack(run); err != nil || readErr != nil || got != want.String() {
		t.Errorf("%v, %v, or wrong text", err, readErr)
	}
	if len(s.lanes) != stripedWorkers/2 || !overlapped.Load() {
		t.Errorf("%d lanes; writes overlapped: %v", len(s.lanes), overlapped.Load())
	}
}

func TestAFailedWriteEndsAStripedRun(t *testing.T) {
	for failing := int32(1); failing < 2*stripedTasks; failing += 13 {
		var writes atomic.Int32
		_, _, err := spillTasks(t, func() error {
			if writes.Add(1) == failing {
				return syscall.EIO
			}
			return nil
		})
		if !errors.Is(err, syscall.EIO) {
			t.Errorf("write %d failed: got %v", failing, err)
		}
	}
}

func TestADamagedSizeInAStripedRunIsNoticed(t *testing.T) {
	for _, size := range [][]byte{make([]byte, 8), {1}, {0, 0, 1}, bytes.Repeat([]byte{0xFF}, 8)} {
		s, run, err := spillTasks(t, func() error { return nil })
		if err != nil {
			t.Fatal(err)
		}
		if _, err := s.lanes[1].volumes[0].files[0].WriteAt(size, 0); err != nil {
			t.Fatal(err)
		}
		if _, err := readBack(run); !errors.Is(err, codec.ErrCorrupt) {
			t.Errorf("with the size %x: %v", size, err)
		}
	}
}
