package job

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/smoothsort/smoothsort/codec"
	"github.com/smoothsort/smoothsort/internal/engine/effort"
)

// compressibleLines returns lines that have short common prefixes, but that S2 compresses well.
func compressibleLines(n int) (text []byte) {
	for i := range n {
		text = fmt.Appendf(text, "%08d and the same long remark after each of the numbers, %d\n", i*7919%n, i%10)
	}
	return text
}

// onDisk returns options that spill to a disk of the given size, on which writes take no time.
func onDisk(kind codec.Kind, room int64) Options {
	var used atomic.Int64
	file := hookedFile{write: func(end int64) error {
		if end > room {
			return syscall.ENOSPC
		}
		used.Store(end)
		return nil
	}}
	return Options{
		Memory: 256 << 10, Codec: kind, CreateTemp: file.create, timings: &effort.Timings{},
		freeSpace: func(string) int64 { return room - used.Load() },
	}
}

func TestAutoCodecFitsOnADiskWhereS2Fits(t *testing.T) {
	text := compressibleLines(50_000)
	want := reference(t, Options{}, text)
	_, s2 := mustSort(t, text, onDisk(codec.S2, 1<<30))
	const padding = 4096 // at the end of each run
	room := s2.Spill.StoredBytes*10/9 + int64(s2.Runs)*padding
	if _, err := Sort(t.Context(), io.Discard, readers(text), onDisk(codec.None, room)); !errors.Is(err, syscall.ENOSPC) {
		t.Errorf("without compression: %v", err)
	}
	for name, src := range map[string]io.Reader{"a pipe": bytes.NewReader(text), "a file": File(writeFile(t, text))} {
		var got bytes.Buffer
		stats, err := Sort(t.Context(), &got, []io.Reader{src}, onDisk(codec.Auto, room))
		if err != nil || !bytes.Equal(got.Bytes(), want) {
			t.Errorf("from %s: %v, or wrong output, with %+v", name, err, stats.Spill)
		}
	}
	if _, err := Sort(t.Context(), io.Discard, readers(text), onDisk(codec.Auto, room/4)); !errors.Is(err, syscall.ENOSPC) {
		t.Errorf("on a disk that fills: %v", err)
	}
}

func TestAutoCodecStartsCompressingAsPipedInputGrows(t *testing.T) {
	text := compressibleLines(50_000)
	room := 4 * int64(len(text))
	got, stats := mustSort(t, text, onDisk(codec.Auto, room))
	s := stats.Spill
	if !bytes.Equal(got, reference(t, Options{}, text)) || s.NoneBytes+s.LinesBytes+s.S2Bytes+s.ZstdBytes != s.RawBytes {
		t.Errorf("wrong output, or wrong shares: %+v", s)
	}
	if s.LinesBytes == 0 || s.S2Bytes+s.ZstdBytes < s.RawBytes/2 {
		t.Errorf("%+v", s)
	}
}

func TestAutoCodecCompressesForASlowDisk(t *testing.T) {
	text := compressibleLines(20_000)
	options := onDisk(codec.Auto, 1<<40)
	options.timings.DiskTimePerByte = 100 * time.Nanosecond
	got, stats := mustSort(t, text, options)
	if s := stats.Spill; !bytes.Equal(got, reference(t, Options{}, text)) || s.S2Bytes+s.ZstdBytes < s.RawBytes/2 {
		t.Errorf("wrong output, or %+v", s)
	}
}
