package logs

import (
	"math/rand/v2"
	"testing"
)

func TestDigestSetFindsItsMembersAtAnySize(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var s digestSet
	members := make([]digest, 10*fewDigests)
	for i := range members {
		members[i] = digest{rng.Uint64(), rng.Uint64()}
	}
	for _, size := range []int{3, len(members), 3, fewDigests + 1} {
		s.clear()
		for _, want := range []bool{false, true} {
			for i, d := range members[:size] {
				if s.add(d) != want {
					t.Fatalf("digest %d of %d: want %v", i, size, want)
				}
			}
		}
	}
}
