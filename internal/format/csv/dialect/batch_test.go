package dialect

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

// checkBatch checks that a Batch yields the same records as Split, and returns
// their total size.
func checkBatch(t *testing.T, d Dialect, text []byte) (size int) {
	describe := func(r *Record, cells [][]byte) string {
		return fmt.Sprintf("%q %q %q, %d lines, blank %v", r.Raw, r.End, cells, r.Lines, r.Blank())
	}
	var b Batch
	var got, want Record
	for b.Scan(d, text); b.Next(&got); size += got.Size() {
		var cells [][]byte
		for i := range got.Width() {
			cell := got.Cell(i)
			if at := got.Offset(cell); at >= 0 && !bytes.HasPrefix(got.Raw[at:], cell) {
				t.Fatalf("%q: %q is not at %d", got.Raw, cell, at)
			}
			cells = append(cells, cell)
		}
		outcome := d.Split(&want, text[size:], false)
		one, other := describe(&got, cells), describe(&want, want.Cells)
		got.Expand()
		if outcome != Complete || one != other || describe(&got, got.Cells) != other || got.Quoted != want.Quoted || want.TextAfterQuote {
			t.Fatalf("%+v, %q:\ngot  %s\nwant %s", d, text, one, other)
		}
	}
	return size
}

func TestABatchAgreesWithSplitAcrossItsMasks(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	regular := []string{"", " ", "\u00A0", "a", "seven b", `""`, `"a"`, `"a,b"`, `"a""b"`, `""""`, "\"a\nb\"", "\"\r\n\"", strings.Repeat("x", 61)}
	irregular := []string{`"a"b`, `a"b`, ` "a"`, "\"a\"\r", "a\rb", `"`}
	for i := range 3000 {
		var text []byte
		for range 1 + rng.IntN(8) {
			var cells []string
			for range 1 + rng.IntN(6) {
				choices := regular
				if i%2 == 1 && rng.IntN(10) == 0 {
					choices = irregular
				}
				cells = append(cells, choices[rng.IntN(len(choices))])
			}
			text = append(text, strings.Join(cells, ",")+[]string{"\n", "\r\n"}[rng.IntN(2)]...)
		}
		if size := checkBatch(t, Dialect{Separator: ','}, text); size < len(text) && i%2 == 0 {
			t.Fatalf("%q is not taken for regular", text[size:])
		}
		checkBatch(t, Dialect{Separator: ", \n"[rng.IntN(3)], Quoting: []Quoting{None, Paired}[rng.IntN(2)]}, text)
	}
}

func TestABatchHasAtLeastOneRecordOfAnyLength(t *testing.T) {
	long := strings.Repeat("cell,", batchSize) + "\n"
	if size := checkBatch(t, Dialect{Separator: ','}, []byte(long+long)); size != len(long) {
		t.Errorf("it has %d bytes, want %d", size, len(long))
	}
}
