package codec

import (
	"fmt"
	"slices"
)

// Kind names a way to compress blocks.
type Kind uint8

// The codecs. S2, the zero Kind, is the default of smoothsort.Options. Auto is the default of
// smoothsort.SorterOptions and of the command.
const (
	S2   Kind = iota // fast
	Zstd             // smaller and slower
	None             // checksums only

	// Auto compresses lines by their shared prefixes and repeats, which is nearly
	// free, and adds S2 or zstd where the disk is slow or short of space.
	Auto
)

var kindNames = []string{S2: "s2", Zstd: "zstd", None: "none", Auto: "auto"}

// String returns the codec's name in lower case.
func (k Kind) String() string {
	if int(k) >= len(kindNames) {
		return fmt.Sprintf("Kind(%d)", k)
	}
	return kindNames[k]
}

// MarshalText returns the codec's name.
func (k Kind) MarshalText() ([]byte, error) { return []byte(k.String()), nil }

// UnmarshalText accepts the names that String returns.
func (k *Kind) UnmarshalText(name []byte) error {
	i := slices.Index(kindNames, string(name))
	if i < 0 {
		return fmt.Errorf("unknown codec %q", name)
	}
	*k = Kind(i)
	return nil
}
