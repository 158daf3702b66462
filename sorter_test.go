package smoothsort_test

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/smoothsort/smoothsort"
	"github.com/smoothsort/smoothsort/codec"
	"github.com/smoothsort/smoothsort/heap"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// newSorter returns a Sorter to which the records have been added.
func newSorter(ctx context.Context, t *testing.T, options smoothsort.SorterOptions, records []smoothsort.Record) *smoothsort.Sorter {
	t.Helper()
	sorter, err := smoothsort.NewSorter(ctx, options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(sorter.Close)
	var key, value []byte // reusing them shows that Add makes copies
	for _, r := range records {
		key, value = append(key[:0], r.Key...), append(value[:0], r.Value...)
		if err := sorter.Add(key, value); err != nil {
			t.Fatal(err)
		}
	}
	return sorter
}

// checkSorter sorts the records, compares the result with that of slices.SortStableFunc, and returns the Stats.
func checkSorter(t *testing.T, options smoothsort.SorterOptions, records []smoothsort.Record) smoothsort.Stats {
	t.Helper()
	want := slices.Clone(records)
	slices.SortStableFunc(want, compareKeys)
	sorter := newSorter(t.Context(), t, options, records)
	i := 0
	for got, err := range sorter.All() {
		if err != nil || i == len(want) {
			t.Fatalf("record %d of %d: the error is %v", i, len(want), err)
		}
		// A caller may append to either slice, or change it, without harming the other or the next record.
		_, _ = append(got.Key, "appended"...), append(got.Value, "appended"...)
		if !bytes.Equal(got.Key, want[i].Key) || !bytes.Equal(got.Value, want[i].Value) {
			t.Fatalf("record %d is %.80q, want %.80q", i, got, want[i])
		}
		clear(got.Key)
		clear(got.Value)
		i++
	}
	if i != len(want) {
		t.Fatalf("got %d records, want %d", i, len(want))
	}
	return sorter.Stats()
}

func compareKeys(a, b smoothsort.Record) int { return bytes.Compare(a.Key, b.Key) }

// randomBytes returns bytes from the alphabet, or of any value if the alphabet is empty.
func randomBytes(random *rand.Rand, alphabet string, size int) []byte {
	text := make([]byte, size)
	for i := range text {
		if alphabet == "" {
			text[i] = byte(random.Uint32())
		} else {
			text[i] = alphabet[random.IntN(len(alphabet))]
		}
	}
	return text
}

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

// randomRecords returns records of about the given total size, in a shape that is itself chosen at random.
func randomRecords(random *rand.Rand, totalSize int) (records []smoothsort.Record) {
	// Besides all bytes, these are the bytes that end lines, that get escapes, or that escapes contain.
	alphabets := []string{"", "", "ab", "\x00", "\x00\x01\xFF", "\xC0\xC1", "\x00\x01\x02\x03\n\x7F\x80\xBF\xC0\xC1\xC2\xFF"}
	keyAlphabet, valueAlphabet := pick(random, alphabets...), pick(random, alphabets...)
	sharedPrefix := randomBytes(random, keyAlphabet, pick(random, 0, 0, 7, 60, 125, 300))
	longestKey, longestValue := pick(random, 0, 1, 3, 12, 70, 300), pick(random, 0, 4, 100, 2000)
	for size := 0; size < totalSize; {
		key := append(slices.Clip(sharedPrefix), randomBytes(random, keyAlphabet, random.IntN(longestKey+1))...)
		if random.IntN(50) == 0 {
			key = key[:random.IntN(len(key)+1)]
		}
		value := randomBytes(random, valueAlphabet, random.IntN(longestValue+1))
		records = append(records, smoothsort.Record{Key: key, Value: value})
		size += len(key) + len(value) + 20 // about what the Sorter needs for each record
	}
	// Some inputs consist of sorted or reversed blocks, which take other paths through the sort.
	if blocks := pick(random, 0, 0, 0, 1, 3, 20); blocks > 0 {
		for block := range slices.Chunk(records, len(records)/blocks+1) {
			slices.SortStableFunc(block, compareKeys)
			if random.IntN(3) == 0 {
				slices.Reverse(block)
			}
		}
	}
	return records
}

func TestSorterAgreesWithAStableSort(t *testing.T) {
	seeds := uint64(150)
	if testing.Short() {
		seeds = 25
	}
	spilled := uint64(0)
	for seed := range seeds {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 0))
			options := smoothsort.SorterOptions{
				Memory:   pick[int64](random, 0, 20<<10, 300<<10, 1<<20, 3<<20, 64<<20),
				Parallel: pick(random, 0, 1, 2, 5),
				Codec:    pick(random, nil, new(codec.S2), new(codec.Zstd), new(codec.None)),
			}
			records := randomRecords(random, pick(random, 0, 100, 30<<10, 1<<20, 1<<20, 4<<20))
			if checkSorter(t, options, records).Runs > 1 {
				spilled++
			}
		})
	}
	if spilled < seeds/5 {
		t.Errorf("only %d sorts spilled", spilled)
	}
}

func TestSorterKeepsEveryPairOfBytes(t *testing.T) {
	records := []smoothsort.Record{{}, {Key: []byte{}, Value: []byte("after the first empty key")}, {}}
	for pair := range 1 << 16 {
		text := binary.LittleEndian.AppendUint16(nil, uint16(pair))
		records = append(records, smoothsort.Record{Key: text, Value: text}, smoothsort.Record{Key: text[:1], Value: text[1:]})
	}
	checkSorter(t, smoothsort.SorterOptions{}, records)
	checkSorter(t, smoothsort.SorterOptions{Memory: 200 << 10}, records)
}

func TestSorterTakesRecordsLargerThanItsMemory(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	records := randomRecords(random, 100<<10)
	longKey := randomBytes(random, "", 1500<<10)
	for _, alphabet := range []string{"", "ab", "\xC1"} {
		records = append(records,
			smoothsort.Record{Key: []byte("long value"), Value: randomBytes(random, alphabet, 1500<<10)},
			smoothsort.Record{Key: append(slices.Clip(longKey), alphabet...), Value: []byte("long key")},
			smoothsort.Record{Key: longKey, Value: []byte(alphabet)})
	}
	random.Shuffle(len(records), func(i, j int) { records[i], records[j] = records[j], records[i] })
	checkSorter(t, smoothsort.SorterOptions{}, records)
	checkSorter(t, smoothsort.SorterOptions{Memory: 1 << 20}, records)
}

// numberedRecords returns records with distinct keys in a scattered order, and with values that compress well.
func numberedRecords(count int) (records []smoothsort.Record) {
	value := bytes.Repeat([]byte("value "), 15)
	for i := range uint64(count) {
		records = append(records, smoothsort.Record{Key: binary.BigEndian.AppendUint64(nil, i*0x9E3779B97F4A7C15), Value: value})
	}
	return records
}

// spilling is small enough for 30,000 of numberedRecords to be spilled, and for the merge to be under way
// when the first of them is read.
var spilling = smoothsort.SorterOptions{Memory: 1 << 20}

func TestSorterStats(t *testing.T) {
	records := numberedRecords(30_000)
	early := newSorter(t.Context(), t, spilling, records).Stats()
	if want := (smoothsort.Stats{Lines: 30_000, InputBytes: 30_000 * 98}); early != want {
		t.Errorf("before reading, the Stats are %+v, want %+v", early, want)
	}

	inMemory := checkSorter(t, smoothsort.SorterOptions{TempDirs: []string{filepath.Join(t.TempDir(), "missing")}}, records)
	if inMemory.Lines != early.Lines || inMemory.InputBytes != early.InputBytes || inMemory.Runs != 1 || inMemory.Spill.RawBytes != 0 ||
		inMemory.Sort.Heap != heap.Smooth || inMemory.Sort.Links == 0 || inMemory.Spill.Codec != codec.Auto {
		t.Errorf("in memory, the Stats are %+v", inMemory)
	}

	spilled := checkSorter(t, smoothsort.SorterOptions{Memory: 1 << 20, Codec: new(codec.S2)}, records)
	if spilled.Runs < 3 || spilled.Merge.Heap != heap.Slim || spilled.Merge.Links == 0 ||
		spilled.Spill.StoredBytes == 0 || spilled.Spill.StoredBytes > spilled.Spill.RawBytes/2 {
		t.Errorf("with spills, the Stats are %+v", spilled)
	}
}

// finishLoop calls body for each value of a loop, and returns their number and the error that ended the loop.
// It checks that nothing follows an error.
func finishLoop[T any](t *testing.T, all iter.Seq2[T, error], body func()) (count int, loopErr error) {
	t.Helper()
	for _, err := range all {
		if loopErr != nil {
			t.Errorf("the loop went on after the error %v", loopErr)
		}
		if loopErr = err; err == nil {
			count++
			body()
		}
	}
	return count, loopErr
}

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got the error %v, want one that says %q", err, text)
	}
}

func TestAddingOrReadingAgainIsAnErrorThatLeavesTheLoopAlone(t *testing.T) {
	sorter := newSorter(t.Context(), t, spilling, numberedRecords(3))
	misuse := func() {
		wantError(t, sorter.Add(nil, nil), "Add was called after reading had begun")
		_, err := finishLoop(t, sorter.All(), func() { t.Error("a second loop got a record") })
		wantError(t, err, "can be read only once")
	}
	if count, err := finishLoop(t, sorter.All(), misuse); count != 3 || err != nil {
		t.Errorf("got %d records and the error %v", count, err)
	}
	misuse()
}

func TestUsingAClosedSorterIsAnError(t *testing.T) {
	sorter := newSorter(t.Context(), t, spilling, numberedRecords(3))
	sorter.Close()
	wantError(t, sorter.Add(nil, nil), "is closed")
	_, err := finishLoop(t, sorter.All(), func() { t.Error("a closed Sorter yielded a record") })
	wantError(t, err, "is closed")

	for _, size := range []int{3, 30_000} {
		sorter = newSorter(t.Context(), t, spilling, numberedRecords(size))
		count, err := finishLoop(t, sorter.All(), sorter.Close)
		wantError(t, err, "is closed")
		if count != 1 {
			t.Errorf("got %d records from a Sorter that was closed at the first", count)
		}
	}
}

func TestClosingOrCancellingAtEachRecordEndsTheLoop(t *testing.T) {
	// Each of these records is sent to the loop by itself, so the loop is stopped between two batches.
	long := smoothsort.Record{Value: make([]byte, 1<<20)}
	records := []smoothsort.Record{long, long, long}
	for stopAt := 1; stopAt <= len(records); stopAt++ {
		for _, closes := range []bool{true, false} {
			ctx, cancel := context.WithCancel(t.Context())
			sorter := newSorter(ctx, t, smoothsort.SorterOptions{}, records)
			stop := cancel
			if closes {
				stop = sorter.Close
			}
			seen := 0
			count, err := finishLoop(t, sorter.All(), func() {
				if seen++; seen == stopAt {
					stop()
				}
			})
			if count != stopAt || err == nil && count < len(records) {
				t.Errorf("stopped at record %d: got %d records and the error %v", stopAt, count, err)
			}
			cancel()
		}
	}
}

func TestZeroSortersReportAnError(t *testing.T) {
	var sorter smoothsort.Sorter
	var typed smoothsort.TypedSorter[int]
	_, sorterErr := finishLoop(t, sorter.All(), func() {})
	_, typedErr := finishLoop(t, typed.All(), func() {})
	for _, err := range []error{sorter.Add(nil, nil), typed.Add(1), sorterErr, typedErr} {
		wantError(t, err, "not created by")
	}
	sorter.Close()
	if typed.Stats() != (smoothsort.Stats{}) {
		t.Error("a zero TypedSorter has Stats")
	}
}

func TestInvalidSorterOptionsAreNamed(t *testing.T) {
	for field, options := range map[string]smoothsort.SorterOptions{
		"SorterOptions.Memory":   {Memory: -1},
		"SorterOptions.Parallel": {Parallel: -1},
		"SorterOptions.Codec":    {Codec: new(codec.Kind(99))},
	} {
		_, err := smoothsort.NewSorter(t.Context(), options)
		wantError(t, err, field)
	}
}

func TestMissingTempDirIsReported(t *testing.T) {
	options := smoothsort.SorterOptions{Memory: 1 << 20, TempDirs: []string{filepath.Join(t.TempDir(), "missing")}}
	sorter := newSorter(t.Context(), t, options, nil)
	for _, r := range numberedRecords(30_000) {
		_ = sorter.Add(r.Key, r.Value) // the loop must report the error even if the caller ignores it here
	}
	if count, err := finishLoop(t, sorter.All(), func() {}); count != 0 || !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("got %d records and the error %v", count, err)
	}
}

func TestCancellationEndsTheLoopAtOnce(t *testing.T) {
	for _, size := range []int{3, 30_000} {
		ctx, cancel := context.WithCancel(t.Context())
		sorter := newSorter(ctx, t, spilling, numberedRecords(size))
		if count, err := finishLoop(t, sorter.All(), cancel); count != 1 || err != context.Canceled {
			t.Errorf("got %d records and the error %v", count, err)
		}
	}
}

func TestCancellationIsReportedByAddAndAll(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	sorter := newSorter(ctx, t, spilling, numberedRecords(30_000))
	cancel()
	addErr := sorter.Add(nil, nil)
	if count, err := finishLoop(t, sorter.All(), func() {}); addErr != context.Canceled || err != context.Canceled || count != 0 {
		t.Errorf("Add returned %v; the loop got %d records and the error %v", addErr, count, err)
	}
}

func TestNoGoroutineIsLeftEvenWithoutClose(t *testing.T) {
	for name, stop := range map[string]func(sorter *smoothsort.Sorter, cancel func()){
		"cancel": func(_ *smoothsort.Sorter, cancel func()) { cancel() },
		"break": func(sorter *smoothsort.Sorter, _ func()) {
			for range sorter.All() {
				break
			}
		},
		"panic": func(sorter *smoothsort.Sorter, _ func()) {
			defer func() { _ = recover() }()
			for range sorter.All() {
				panic("in the loop")
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			before := goleak.IgnoreCurrent()
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			stop(newSorter(ctx, t, spilling, numberedRecords(30_000)), cancel)
			goleak.VerifyNone(t, before)
		})
	}
}

func TestSorterCanBeClosedWhileAPullIsPending(t *testing.T) {
	sorter := newSorter(t.Context(), t, spilling, numberedRecords(30_000))
	next, stop := iter.Pull2(sorter.All())
	defer stop()
	if _, err, ok := next(); err != nil || !ok {
		t.Fatal(err, ok)
	}
	sorter.Close()
	_, err, _ := next()
	wantError(t, err, "is closed")
}
