package mem

import (
	"bytes"
	"testing"
)

func fill(b []byte, c byte) {
	for i := range b {
		b[i] = c
	}
}

func TestCommitKeepsWhatWasWritten(t *testing.T) {
	const size = 3*HugePage + 5
	region, err := Reserve(size)
	if err != nil {
		t.Fatal(err)
	}
	defer Unmap(region)
	committed, filled := 0, 0
	for _, n := range []int{1, 100, HugePage, HugePage + 1, size} {
		if err := Commit(region, &committed, n); err != nil || committed < n {
			t.Fatalf("asked for %d bytes, got %d: %v", n, committed, err)
		}
		fill(region[filled:n], 'x')
		filled = n
	}
	if got := bytes.Count(region, []byte("x")); got != size {
		t.Errorf("%d of %d bytes were kept", got, size)
	}
}

func TestReleaseLeavesItsNeighboursAndCanBeUndoneByWriting(t *testing.T) {
	const size, from, to = HugePage, 100_001, 900_001
	region, err := Map(size)
	if err != nil {
		t.Fatal(err)
	}
	defer Unmap(region)
	fill(region, 'x')
	Release(region, from, to)
	fill(region[from:to], 'x')
	if got := bytes.Count(region, []byte("x")); got != size {
		t.Errorf("%d of %d bytes were kept", got, size)
	}
}
