package smoothsort

import (
	"encoding/binary"
	"math"
	"time"
)

// A Direction says whether a part of a key sorts small values or large values first.
type Direction bool

// The two directions.
const (
	Ascending  Direction = false // the smallest value comes first
	Descending Direction = true  // the largest value comes first
)

// mask returns the bits to invert in an ascending key. Inverting all bits reverses the order of keys, provided
// that no key is a prefix of another.
func (d Direction) mask() uint64 {
	if d == Descending {
		return math.MaxUint64
	}
	return 0
}

const signBit = 1 << 63

// AppendStringKey appends s to a key for a [Sorter], and returns the extended key. Strings are ordered by their
// bytes, as by the operator <, and may contain any bytes.
//
// To sort by several fields, append one part for each, starting with the most significant. For example, this
// key orders sales by city, and within each city from the largest amount to the smallest:
//
//	key = smoothsort.AppendStringKey(key[:0], sale.City, smoothsort.Ascending)
//	key = smoothsort.AppendIntKey(key, sale.Amount, smoothsort.Descending)
//
// All keys of one sort must have the same kinds of parts, in the same order and directions. There are no
// functions that decode a key, so put whatever you need to read back into the record's value.
func AppendStringKey[S ~string | ~[]byte](key []byte, s S, direction Direction) []byte {
	// The string ends with a 0. So that this sorts before any further byte of a longer string, the bytes
	// 0 and 1 are written as the pairs 1 1 and 1 2.
	invert := byte(direction.mask())
	for i := range len(s) {
		c := s[i]
		if c <= 1 {
			key = append(key, 1^invert)
			c++
		}
		key = append(key, c^invert)
	}
	return append(key, invert)
}

// AppendIntKey appends a signed integer to a key, as 8 bytes. See [AppendStringKey].
func AppendIntKey(key []byte, n int64, direction Direction) []byte {
	return AppendUintKey(key, uint64(n)^signBit, direction) // inverting the sign puts negative numbers first
}

// AppendUintKey appends an unsigned integer to a key, as 8 bytes. See [AppendStringKey].
func AppendUintKey(key []byte, n uint64, direction Direction) []byte {
	return binary.BigEndian.AppendUint64(key, n^direction.mask())
}

// AppendFloatKey appends a floating-point number to a key, as 8 bytes. Numbers are ordered as by [cmp.Compare]:
// all NaNs are equal and less than any other number, and -0 equals 0. See [AppendStringKey].
func AppendFloatKey(key []byte, f float64, direction Direction) []byte {
	// Without its sign, a float's bits compare as its magnitude does.
	var rank uint64
	switch {
	case math.IsNaN(f):
		rank = 0
	case f < 0:
		rank = ^math.Float64bits(f)
	default:
		rank = math.Float64bits(f) | signBit // -0 has that bit already, and so equals 0
	}
	return AppendUintKey(key, rank, direction)
}

// AppendTimeKey appends a time to a key, as 12 bytes. Times are ordered as instants, to the nanosecond. Their
// locations and monotonic clock readings are ignored. See [AppendStringKey].
func AppendTimeKey(key []byte, t time.Time, direction Direction) []byte {
	// UnixNano would overflow before the year 1678, and so for the zero Time.
	key = AppendIntKey(key, t.Unix(), direction)
	return binary.BigEndian.AppendUint32(key, uint32(t.Nanosecond())^uint32(direction.mask()))
}
