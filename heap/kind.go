package heap

import (
	"fmt"
	"slices"
)

// Kind selects a type of heap. The zero Kind means the default of the function or option that receives it.
// In this package the default is Smooth.
type Kind uint8

// The three heaps.
const (
	Smooth  Kind = iota + 1 // locally maximum linking, stable links
	Slim                    // locally maximum linking, one-sided links
	Pairing                 // two-pass pairing, one-sided links
)

var kindNames = []string{"default", Smooth: "smooth", Slim: "slim", Pairing: "pairing"}

// String returns the heap's name in lower case.
func (k Kind) String() string {
	if int(k) >= len(kindNames) {
		return fmt.Sprintf("Kind(%d)", k)
	}
	return kindNames[k]
}

// MarshalText returns the heap's name.
func (k Kind) MarshalText() ([]byte, error) { return []byte(k.String()), nil }

// UnmarshalText accepts the names that String returns.
func (k *Kind) UnmarshalText(name []byte) error {
	i := slices.Index(kindNames, string(name))
	if i < 0 {
		return fmt.Errorf("unknown heap %q", name)
	}
	*k = Kind(i)
	return nil
}

// Counts is the work that a heap has done.
type Counts struct {
	Links       int64 `json:"links"`       // times a node became the child of another
	Comparisons int64 `json:"comparisons"` // times two keys were compared
}

// Add adds d to c.
func (c *Counts) Add(d Counts) {
	c.Links += d.Links
	c.Comparisons += d.Comparisons
}
