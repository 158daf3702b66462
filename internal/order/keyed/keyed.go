// Package keyed defines the keyed line, in which a format such as CSV hands the engine a
// record together with its key.
//
// The engine sorts lines of bytes, and knows nothing of quotes or nesting. So a format parses
// each record once, and writes one line for it:
//
//	| field | … | field | payload | Delimiter |
//
// The fields hold the key. Most jobs have just one, whose bytes compare as the records do. All
// lines of a job have the same number of fields. The payload is the record as it was read, after
// anything else that the format wants to keep with it. Only the format parses the payload.
//
// A field starts with its size, so it is found without a search. It has one of four forms:
//
//	short           | size, below 128 | bytes |
//	long            | 0x80 | size, in 5 bytes | bytes |
//	reference       | 0x81 | offset, in 2 bytes | size, in 2 bytes |
//	long reference  | 0x82 | offset, in 5 bytes | size, in 5 bytes |
//
// A reference stands for bytes of the payload, which then need not be stored twice. Its offset
// is counted from the start of the payload. Numbers have seven bits in each byte, so that they
// never contain the Delimiter. Fields and payloads are kept free of it by [AppendEscaped].
//
// Keyed lines are written only to the temporary files of one job, so this layout may change.
package keyed

import (
	"math/bits"
	"slices"
)

// The first bytes of the fields that are not short.
const (
	longField     = 0x80
	reference     = 0x81
	longReference = 0x82
)

const (
	maxShortSize    = 0x7F
	digitBits       = 7
	longSizeBytes   = 5
	referenceDigits = 2 // the digits in a reference's offset, and in its size
	referenceSize   = 1 + 2*referenceDigits

	longReferenceSize = 1 + 2*longSizeBytes
)

// OpenField starts a field at the end of dst. The caller appends its bytes, unescaped, and
// then calls CloseField with the returned start.
func OpenField(dst []byte) (_ []byte, start int) { return append(dst, 0), len(dst) + 1 }

// CloseField escapes the bytes of a field, which are dst[start:], and fills in their size.
func CloseField(dst []byte, start int) []byte {
	if size := len(dst) - start; size <= maxShortSize && !mayNeedEscapes(dst[start:]) {
		dst[start-1] = byte(size)
		return dst
	}
	return closeAnyField(dst, start)
}

func closeAnyField(dst []byte, start int) []byte {
	if NeedsEscapes(dst[start:]) {
		dst = escapeInPlace(dst, start)
	}
	size := len(dst) - start
	if size <= maxShortSize {
		dst[start-1] = byte(size)
		return dst
	}
	dst[start-1] = longField
	var digits [longSizeBytes]byte
	return slices.Insert(dst, start, AppendNumber(digits[:0], size, longSizeBytes)...)
}

// AppendField appends a field that holds text.
func AppendField(dst, text []byte) []byte {
	dst, start := OpenField(dst)
	return CloseField(append(dst, text...), start)
}

// ReserveFieldSize appends zeros in the place of a field's size, for a caller that escapes the field later,
// together with other text. It leaves room for a field of the given size even if every byte gets an escape.
func ReserveFieldSize(dst []byte, unescapedSize int) []byte {
	if 2*unescapedSize <= maxShortSize {
		return append(dst, 0)
	}
	return append(dst, make([]byte, 1+longSizeBytes)...)
}

// SetFieldSize writes the size of an escaped field to the bytes that ReserveFieldSize has reserved.
func SetFieldSize(reserved []byte, size int) {
	if len(reserved) == 1 {
		reserved[0] = byte(size)
		return
	}
	reserved[0] = longField
	AppendNumber(reserved[:1], size, longSizeBytes)
}

// AppendNumberField appends a field that holds n, in as few digits as Number needs.
func AppendNumberField(dst []byte, n int) []byte {
	digits := (bits.Len(uint(n)) + digitBits - 1) / digitBits
	return AppendNumber(append(dst, byte(digits)), n, digits)
}

// WorthReferring reports whether a text of the given size is longer than a usual reference to it.
func WorthReferring(size int) bool { return size >= referenceSize }

// AppendReference appends a field that stands for size bytes at an offset of the payload.
func AppendReference(dst []byte, offset, size int) []byte {
	if max(offset, size) >= 1<<(referenceDigits*digitBits) {
		dst = AppendNumber(append(dst, longReference), offset, longSizeBytes)
		return AppendNumber(dst, size, longSizeBytes)
	}
	const low = 1<<digitBits - 1
	return append(dst, reference, byte(offset>>digitBits), byte(offset&low), byte(size>>digitBits), byte(size&low))
}

// FindField returns the bounds of field i in a line that has count fields. The
// bytes within the bounds are still escaped.
func FindField(line []byte, i, count int) (start, end int) {
	at := SkipFields(line, i)
	switch first := int(line[at]); first {
	case reference:
		digits := line[at+1 : at+referenceSize]
		start = at + referenceSize
		start += SkipFields(line[start:], count-i-1) + Number(digits[:referenceDigits])
		return start, start + Number(digits[referenceDigits:])
	case longReference:
		digits := line[at+1 : at+longReferenceSize]
		start = SkipFields(line, count) + Number(digits[:longSizeBytes])
		return start, start + Number(digits[longSizeBytes:])
	case longField:
		start = at + 1 + longSizeBytes
		return start, start + Number(line[at+1:start])
	default:
		return at + 1, at + 1 + first
	}
}

// IsShortField reports whether a field is short, given its first byte. That byte is then the field's
// size, so the caller can do without FindField, which is too large to be inlined.
func IsShortField(first byte) bool { return first <= maxShortSize }

// SkipFields returns the offset that follows the first count fields of a line. The payload starts
// after all of them.
func SkipFields(line []byte, count int) (at int) {
	for range count {
		switch first := int(line[at]); first {
		case reference:
			at += referenceSize
		case longReference:
			at += longReferenceSize
		case longField:
			at += 1 + longSizeBytes + Number(line[at+1:at+1+longSizeBytes])
		default:
			at += 1 + first
		}
	}
	return at
}

// AppendNumber appends n in base 128, as the given number of digits, one to a
// byte. These bytes never need escapes.
func AppendNumber(dst []byte, n, digits int) []byte {
	for i := digits - 1; i >= 0; i-- {
		dst = append(dst, byte(n>>(i*digitBits))&(1<<digitBits-1))
	}
	return dst
}

// Number is the reverse of AppendNumber.
func Number(digits []byte) (n int) {
	for _, digit := range digits {
		n = n<<digitBits | int(digit)
	}
	return n
}

// NumberWord returns the eight digits that AppendNumber would write for the low 56 bits of n, as a
// big-endian word.
func NumberWord(n uint64) uint64 {
	n = n&0x0000_0000_0FFF_FFFF | n&0x00FF_FFFF_F000_0000<<4
	n = n&0x0000_3FFF_0000_3FFF | n&0x0FFF_C000_0FFF_C000<<2
	return n&0x007F_007F_007F_007F | n&0x3F80_3F80_3F80_3F80<<1
}
