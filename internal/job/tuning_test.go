package job

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/smoothsort/smoothsort/codec"
	"github.com/smoothsort/smoothsort/internal/dev/awkward"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

const salt = "sixteen bytes..."

// reference does what Sort does in the plainest way.
func reference(t *testing.T, options Options, texts ...[]byte) (sorted []byte) {
	t.Helper()
	options.RandomSalt = strings.NewReader(salt)
	counting := options
	counting.MostFrequent = false
	o, err := NewOrder(counting)
	if err != nil {
		t.Fatal(err)
	}
	coder := order.NewCoder(o)
	lines := awkward.Lines(slices.Concat(texts...), coder.Delimiter())
	slices.SortStableFunc(lines, coder.Compare)
	var groups [][][]byte
	for len(lines) > 0 {
		n := 1
		for (options.Unique || options.Count) && n < len(lines) && coder.Compare(lines[0], lines[n]) == 0 {
			n++
		}
		groups, lines = append(groups, lines[:n]), lines[n:]
	}
	if options.MostFrequent {
		slices.SortStableFunc(groups, func(a, b [][]byte) int { return len(b) - len(a) })
	}
	if options.Top != 0 {
		groups = groups[:min(int(options.Top), len(groups))]
	}
	for _, group := range groups {
		if options.Count {
			sorted = fmt.Appendf(sorted, "%7d ", len(group))
		}
		sorted = append(append(sorted, group[0]...), coder.Delimiter())
	}
	return sorted
}

// A randomJob holds random inputs and the options that decide their output.
type randomJob struct {
	awkward.Source
	options Options
	texts   [][]byte
}

func newRandomJob(seed int) randomJob {
	j := randomJob{Source: awkward.New(uint64(seed))}
	if !j.OneIn(3) {
		o := j.Order()
		j.options = Options{Ordering: o.Letters, Separator: o.Separator, Stable: j.OneIn(3)}
		for _, k := range o.Keys {
			j.options.Keys = append(j.options.Keys, Field(k))
		}
	}
	j.options.Unique = j.OneIn(4)
	j.options.Count = !j.options.Unique && j.OneIn(4)
	j.options.Top = awkward.Pick[int64](j.Source, 0, 0, 0, 0, 0, 0, 1, 50, 20_000)
	delimiter := byte('\n')
	j.options.ZeroTerminated = j.OneIn(8)
	if j.options.ZeroTerminated {
		delimiter = 0
	}
	pieces := j.Vocabulary()
	for range awkward.Pick(j.Source, 1, 1, 1, 2, 5) {
		lines := awkward.Pick(j.Source, 0, 10, 300, 3000, 12_000, 40_000)
		text := j.Text(pieces, lines, delimiter)
		if j.OneIn(4) { // presorted input takes different code paths
			sorted := awkward.Lines(text, delimiter)
			slices.SortFunc(sorted[:len(sorted)*(3+j.IntN(2))/4], bytes.Compare)
			text = bytes.Join(append(sorted, nil), []byte{delimiter})
		}
		j.texts = append(j.texts, text)
	}
	j.addNonGNUOptions()
	return j
}

// addNonGNUOptions sometimes adds a key or an option that GNU sort lacks.
func (j *randomJob) addNonGNUOptions() {
	if j.OneIn(4) {
		letters := []string{"", "r", "L", "Lr", "v", "Dr"}
		if j.options.Unique || j.options.Count {
			letters = letters[:4] // with -u or --count, a key that no line has is an error
		}
		key := awkward.Pick(j.Source, "1", "2,2", "-1", "-1", "-2,-2", "2,-2") + awkward.Pick(j.Source, letters...)
		j.options.Keys = slices.Insert(j.options.Keys, 0, Field(key))
	}
	j.options.MostFrequent = j.options.Count && j.OneIn(2)
}

// tuned returns the job's options under a random tuning.
func (j randomJob) tuned() Options {
	o := j.options
	o.RandomSalt = strings.NewReader(salt)
	o.Memory = awkward.Pick[int64](j.Source, 0, 0, 0, 32<<10, 300<<10, 2<<20)
	o.Parallel, o.BatchSize = awkward.Pick(j.Source, 0, 1, 3, 16), awkward.Pick(j.Source, 0, 0, 2, 5)
	o.RunHeap, o.MergeHeap = awkward.Pick(j.Source, allHeaps...), awkward.Pick(j.Source, allHeaps...)
	o.Codec, o.NoSplit = awkward.Pick(j.Source, codec.S2, codec.Zstd, codec.None, codec.Auto), j.OneIn(8)
	return o
}

// sources returns each text either as a file or as a reader, which may return short reads or return
// its last data together with io.EOF.
func (j randomJob) sources(t *testing.T, texts [][]byte) []io.Reader {
	srcs := readers(texts...)
	for i, src := range srcs {
		if j.OneIn(2) {
			srcs[i] = awkward.Pick(j.Source, src, iotest.HalfReader(src), iotest.DataErrReader(src))
		} else {
			srcs[i] = File(writeFile(t, texts[i]))
		}
	}
	return srcs
}

func writeFile(t *testing.T, text []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, text, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// viaFile returns what write writes to a regular file, which lets Sort map its input.
func viaFile(t *testing.T, write func(io.Writer) (Stats, error)) ([]byte, error) {
	t.Helper()
	f, err := os.Create(filepath.Join(t.TempDir(), "out"))
	if err != nil {
		t.Fatal(err)
	}
	_, err = write(f)
	text, readErr := os.ReadFile(f.Name())
	return text, errors.Join(err, readErr, f.Close())
}

var jobMultiplier = flag.Int("effort", 1, "multiply the number of random jobs by this")

func eachRandomJob(t *testing.T, jobs int, test func(*testing.T, randomJob)) {
	jobs *= *jobMultiplier
	for seed := range jobs {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			test(t, newRandomJob(seed))
		})
	}
}

func TestTuningNeverChangesTheOutput(t *testing.T) {
	eachRandomJob(t, 25, func(t *testing.T, j randomJob) {
		want := reference(t, j.options, j.texts...)
		for range 3 {
			options := j.tuned()
			got, err := viaFile(t, func(w io.Writer) (Stats, error) { return Sort(t.Context(), w, j.sources(t, j.texts), options) })
			if err != nil || !bytes.Equal(got, want) {
				t.Fatalf("%+v: %v, output differs at byte %d", options, err, scan.SharedPrefix(got, want))
			}
		}
	})
}

func TestMergeAndCheckAgreeWithSort(t *testing.T) {
	eachRandomJob(t, 10, func(t *testing.T, j randomJob) {
		// The inputs of the merge are sorted with their repeats kept, in input order.
		plain := j.options
		plain.Stable, plain.Unique, plain.Count, plain.Top = plain.Stable || plain.Unique || plain.Count, false, false, 0
		plain.MostFrequent = false
		var sorted [][]byte
		for _, text := range j.texts {
			sorted = append(sorted, reference(t, plain, text))
		}
		var got bytes.Buffer
		options, want := j.tuned(), reference(t, j.options, j.texts...)
		if _, err := Merge(t.Context(), &got, j.sources(t, sorted), options); err != nil || !bytes.Equal(got.Bytes(), want) {
			t.Fatalf("%+v: %v, output differs at byte %d", options, err, scan.SharedPrefix(got.Bytes(), want))
		}

		j.options = plain
		for _, text := range [][]byte{j.texts[0], sorted[0], slices.Concat(sorted...)} {
			_, err := Check(t.Context(), bytes.NewReader(text), j.tuned())
			if inOrder := bytes.Equal(text, reference(t, plain, text)); inOrder && err != nil || !inOrder && !errors.As(err, new(*DisorderError)) {
				t.Fatalf("%+v: Check returned %v, but sorted is %v", plain, err, inOrder)
			}
		}
	})
}

func TestCheckNamesTheFirstDisorder(t *testing.T) {
	const lines = 300_000
	for _, at := range []int{1, 11_915, 11_916, 95_319, 95_320, lines - 1} {
		numbers := make([]int, lines)
		for i := range numbers {
			numbers[i] = i + 1
		}
		numbers[at], numbers[lines-1] = 0, 0
		_, err := Check(t.Context(), bytes.NewReader(numbered(numbers)), Options{})
		if got, _ := errors.AsType[*DisorderError](err); got == nil || *got != (DisorderError{"-", int64(at + 1), "0000000000"}) {
			t.Errorf("disorder in line %d: %v", at+1, err)
		}
	}
}
