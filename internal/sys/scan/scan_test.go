package scan

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestMasksMarkEveryOccurrence(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 3000 {
		c := []byte{0, '\n', 0x7f, 0x80, 0xff}[rng.IntN(5)]
		buffer := make([]byte, rng.IntN(1+rng.IntN(150*Width)>>rng.IntN(8)))
		for i := range buffer {
			buffer[i] = []byte{c, c + 1, c - 1, c ^ 0x80}[rng.IntN(4)]
		}
		text := buffer[:rng.IntN(len(buffer)+1)]
		want := make([]uint64, (len(text)+Width-1)/Width)
		for i, b := range text {
			if b == c {
				want[i/Width] |= 1 << (i % Width)
			}
		}

		if either := Mask(text, c) | Mask(text, c+1); MaskEither(text, c, c+1) != either {
			t.Fatalf("%#x or the next in %x: want %x", c, text, either)
		}
		if want := bytes.LastIndexByte(text, c); LastIndex(text, c) != want || LastIndex(text, c^0x40) != -1 {
			t.Fatalf("%#x in %x: the last is at %d", c, text, want)
		}
		ended := append(slices.Clone(text), c)
		if lines := slices.Collect(Lines(ended, c)); !slices.EqualFunc(lines, bytes.Split(text, []byte{c}), bytes.Equal) {
			t.Fatalf("%#x in %x: lines %x", c, text, lines)
		}

		got, portable := make([]uint64, len(want)), make([]uint64, len(text)/Width)
		Masks(got, text, c)
		portableMasks(portable, text, c, new(fletcher))
		if !slices.Equal(got, want) || !slices.Equal(portable, want[:len(portable)]) || len(text) > 0 && Mask(text, c) != want[0] {
			t.Fatalf("%#x in %x: got %x, portably %x, want %x", c, text, got, portable, want)
		}
	}
}

func TestFollow(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 20_000 {
		common := bytes.Repeat([]byte{'a'}, rng.IntN(3*Width))
		above := append(slices.Clone(common), "ab"[:rng.IntN(3)]...)
		line := append(common, bytes.Repeat([]byte{'a' + byte(rng.IntN(2))}, rng.IntN(2)*rng.IntN(2*Width))...)
		text := slices.Grow(slices.Concat(above, []byte{0}, line, []byte{0}), Width)
		want := 0
		for want <= len(line) && text[want] == text[len(above)+1+want] {
			want++
		}
		for _, follow := range []func([]byte, int, int, byte) (int, int){CompareWithEarlier, portableCompareWithEarlier} {
			if shared, length := follow(text, 0, len(above)+1, 0); min(shared, len(line)+1) != want || length != len(line) {
				t.Fatalf("%q: got %d and %d", text, shared, length)
			}
		}
	}
}

func TestChecksumSeesEveryByteAndItsPlace(t *testing.T) {
	text := make([]byte, 5*Width+3)
	marks := make([]uint64, 6)
	seen := map[uint64]bool{Masks(marks, text, 0): true}
	for i := range text {
		text[i] = 1
		seen[Masks(marks, text, 0)] = true
		text[i] = 0
	}
	if len(seen) != len(text)+1 {
		t.Errorf("%d texts have %d checksums", len(text)+1, len(seen))
	}
}

func BenchmarkMasks(b *testing.B) {
	text, dst := make([]byte, 256<<10), make([]uint64, 256<<10/Width)
	for name, f := range map[string]func([]uint64, []byte, byte, *fletcher){"native": masks, "portable": portableMasks} {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				f(dst, text, '\n', new(fletcher))
			}
		})
	}
}

func TestLastIndexFarFromTheEnd(t *testing.T) {
	for size := 0; size < 2000; size += 7 {
		for _, at := range []int{-1, 0, size / 3, size - 769, size - 768, size - 257, size - 256, size - 1} {
			text := make([]byte, size)
			if 0 <= at && at < size {
				text[at/2], text[at] = 'x', 'x'
			}
			if got, want := LastIndex(text, 'x'), bytes.LastIndexByte(text, 'x'); got != want {
				t.Fatalf("in %d bytes: got %d, want %d", size, got, want)
			}
		}
	}
}
