package scan

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestPositionsOfFourBytes(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for range 2000 {
		text := make([]byte, rng.IntN(5*Width))
		alphabet := 1 + rng.IntN(40)
		for i := range text {
			text[i] = 0x7E + byte(rng.IntN(alphabet))
		}
		wanted := [4]byte{0x7E, 0x7F, 0x80, 0x7E + byte(rng.IntN(alphabet))}
		masks := MasksOfFour(make([][4]uint64, 5), text, wanted)
		portable := make([][4]uint64, len(text)/Width)
		portableMasksOfFour(portable, text, &wanted)
		if !slices.Equal(portable, masks[:len(portable)]) {
			t.Fatalf("%x: got %x, portably %x", text, masks, portable)
		}

		const base = 1000
		for j, c := range wanted {
			want := []uint32{7}
			for i := range text {
				if text[i] == c {
					want = append(want, base+uint32(i))
				}
			}
			var ofByte []uint64
			for _, m := range masks {
				ofByte = append(ofByte, m[j])
			}
			positions := make([]uint32, len(text))
			if got := AppendPositions([]uint32{7}, ofByte, base); !slices.Equal(got, want) || !slices.Equal(positions[:portablePositions(positions, ofByte, base)], want[1:]) {
				t.Fatalf("%#x in %x: got %d, portably %d, want %d", c, text, got, positions, want)
			}
		}
	}
}
