package recordsort

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"runtime"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/files/spill"
	"github.com/smoothsort/smoothsort/internal/job"
	"github.com/smoothsort/smoothsort/internal/job/fieldnames"
)

// The tests of the root package check the order and the API. These tests need control over temporary files.

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// A fakeDisk creates temporary files, counts those that are open, and can make one call on them fail.
type fakeDisk struct {
	failAt      int64 // the number of the call that fails, from 1; 0 for none
	fail        func() error
	calls, open atomic.Int64
}

func (d *fakeDisk) call() error {
	if d.calls.Add(1) == d.failAt {
		return d.fail()
	}
	return nil
}

// options returns options under which a few megabytes are spilled to d, and merged in several passes.
func (d *fakeDisk) options(t *testing.T) job.Options {
	create := func(dir string) (spill.File, error) {
		if err := d.call(); err != nil {
			return nil, err
		}
		file, err := spill.Create(dir)
		if err != nil {
			return nil, err
		}
		d.open.Add(1)
		return fakeFile{file, d}, nil
	}
	return job.Options{Memory: 1 << 20, Parallel: 2, BatchSize: 3, TempDirs: []string{t.TempDir()}, CreateTemp: create}
}

type fakeFile struct {
	file spill.File
	disk *fakeDisk
}

func (f fakeFile) ReadAt(p []byte, offset int64) (int, error) {
	if err := f.disk.call(); err != nil {
		return 0, err
	}
	return f.file.ReadAt(p, offset)
}

func (f fakeFile) WriteAt(p []byte, offset int64) (int, error) {
	if err := f.disk.call(); err != nil {
		return 0, err
	}
	return f.file.WriteAt(p, offset)
}

func (f fakeFile) Close() error {
	f.disk.open.Add(-1)
	return f.file.Close()
}

const testRecords = 40_000 // about 4 MB

// addRecords adds testRecords records in a scattered order. It goes on after an error, as a careless caller would.
func addRecords(s *Sorter) (firstErr error) {
	value := bytes.Repeat([]byte{'v'}, 90)
	for i := range uint64(testRecords) {
		err := s.Add(binary.BigEndian.AppendUint64(nil, i*0x9E3779B97F4A7C15), value)
		if firstErr == nil {
			firstErr = err
		}
	}
	return firstErr
}

func countRecords(s *Sorter) (count int, err error) {
	err = s.Each(func(_, _ []byte) bool {
		count++
		return true
	})
	return count, err
}

func TestEachFailureOfTheDiskIsReportedAndFreesEverything(t *testing.T) {
	failedInAdd, failedInEach := 0, 0
	for failAt := int64(1); ; failAt += 1 + failAt/3 {
		disk := &fakeDisk{failAt: failAt, fail: func() error { return syscall.ENOSPC }}
		s := New(t.Context(), disk.options(t))
		addErr := addRecords(s)
		if addErr != nil && disk.open.Load() != 0 {
			t.Errorf("call %d: files are open after Add has failed", failAt)
		}
		count, err := countRecords(s)
		if disk.open.Load() != 0 {
			t.Errorf("call %d: files are open after Each has returned", failAt)
		}
		if disk.calls.Load() < failAt {
			if count != testRecords || err != nil || s.Stats().Merge.Passes < 2 {
				t.Errorf("without a failure: %d records, %d passes, and the error %v", count, s.Stats().Merge.Passes, err)
			}
			break
		}
		if !errors.Is(err, syscall.ENOSPC) || addErr != nil && addErr != err {
			t.Errorf("call %d: Add returned %v and Each %v", failAt, addErr, err)
		}
		if addErr != nil {
			failedInAdd++
		} else {
			failedInEach++
		}
	}
	if failedInAdd == 0 || failedInEach == 0 {
		t.Errorf("Add failed %d times and Each alone %d times, want some of both", failedInAdd, failedInEach)
	}
}

func TestAFullDiskIsExplainedWithTheLibrarysFields(t *testing.T) {
	options := (&fakeDisk{failAt: 2, fail: func() error { return syscall.ENOSPC }}).options(t)
	options.Reword = fieldnames.Translator("SorterOptions")
	err := addRecords(New(t.Context(), options))
	const want = "with SorterOptions.TempDirs, or spill less with codec.Zstd as SorterOptions.Codec"
	if !errors.Is(err, syscall.ENOSPC) || !strings.HasSuffix(err.Error(), want) {
		t.Errorf("got %v", err)
	}
}

func TestEveryWayOfStoppingClosesTheFiles(t *testing.T) {
	for name, stop := range map[string]func(s *Sorter, cancel func()){
		"Close": func(s *Sorter, _ func()) { s.Close() },
		"break": func(s *Sorter, _ func()) { _ = s.Each(func(_, _ []byte) bool { return false }) },
		"panic": func(s *Sorter, _ func()) {
			defer func() { _ = recover() }()
			_ = s.Each(func(_, _ []byte) bool { panic("in the loop") })
		},
		"Goexit": func(s *Sorter, _ func()) {
			exited := make(chan struct{})
			go func() {
				defer close(exited)
				_ = s.Each(func(_, _ []byte) bool {
					runtime.Goexit()
					return true
				})
			}()
			<-exited
		},
		"cancellation and no further call": func(s *Sorter, cancel func()) {
			cancel()
			<-s.done
		},
		"cancellation while the loop body waits": func(s *Sorter, cancel func()) {
			_ = s.Each(func(_, _ []byte) bool {
				cancel()
				select {
				case <-s.done:
				case <-time.After(time.Minute):
					t.Error("the sort waits for the loop body")
				}
				return true
			})
		},
	} {
		disk := new(fakeDisk)
		ctx, cancel := context.WithCancel(t.Context())
		s := New(ctx, disk.options(t))
		if err := addRecords(s); err != nil || disk.open.Load() == 0 {
			t.Fatalf("%s: %d files are open, and the error is %v", name, disk.open.Load(), err)
		}
		stop(s, cancel)
		if open := disk.open.Load(); open != 0 {
			t.Errorf("%s: %d files are still open", name, open)
		}
		cancel()
	}
}

func TestPanicOfTheSortReachesTheCaller(t *testing.T) {
	disk := &fakeDisk{failAt: 2, fail: func() error { panic("in a write") }}
	defer func() {
		if got := recover(); got != "in a write" || disk.open.Load() != 0 {
			t.Errorf("recovered %v, with %d open files", got, disk.open.Load())
		}
	}()
	_ = addRecords(New(t.Context(), disk.options(t)))
}

func TestTooLargeARecordStopsTheSort(t *testing.T) {
	const longestOverhead = 7 // the size of a long key, and the delimiter
	if 2*MaxRecordSize+longestOverhead > lineio.MaxLine {
		t.Error("the largest record may not fit in a line")
	}
	s := New(t.Context(), job.Options{})
	half := make([]byte, MaxRecordSize/2+1) // its pages are never touched
	err := s.Add(half, half)
	if err == nil || !strings.Contains(err.Error(), "limit of 500 MiB") {
		t.Fatalf("Add returned %v", err)
	}
	if _, eachErr := countRecords(s); eachErr != err {
		t.Errorf("Each returned %v, want %v", eachErr, err)
	}
}

func TestLongRecordsDoNotEnlargeEveryBatch(t *testing.T) {
	s := New(t.Context(), job.Options{})
	defer s.Close()
	long, short := make([]byte, 8*batchSize), make([]byte, batchSize)
	for i := range 5 * batchCount {
		value := short
		if i%3 == 0 {
			value = long
		}
		if err := s.Add(nil, value); err != nil {
			t.Fatal(err)
		}
	}
	large := 0
	for range batchCount - 1 { // the Sorter holds the last one
		if b := <-s.added.free; cap(b.text) >= len(long) {
			large++
		}
	}
	if large > 2 {
		t.Errorf("%d batches have buffers for a long record", large)
	}
}
