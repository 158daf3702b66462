package numbering

import (
	"bytes"
	"crypto/aes"
	"crypto/cipher"
	"encoding/binary"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// Users rely on getting the same shuffle from the same seed in every release, so the following
// definition must never change.
//
// A shuffle takes its random bytes from AES-128 in counter mode, whose key is the job's salt. The first
// counter block is the number of a Stream and then zero, each as eight big-endian bytes. Line i,
// counting from 0, gets bytes 8i to 8i+7 as its random key. Lines are sorted by their random keys,
// and the rare lines with equal keys stay in their order.
//
// Counter mode lets a worker start at any line. A line's prefix is its random key and then its number,
// so no two prefixes are equal, and the text of a line never affects where it goes.

// A Stream is one of several independent sequences of random keys that a salt gives.
type Stream uint64

const (
	ForOutput  Stream = iota // for the order of the output
	ForSamples               // for choosing lines at random from each group
)

const (
	// ShufflePrefixSize is the number of bytes that AddShufflePrefixes puts before each line.
	ShufflePrefixSize = 2 * Size

	randomKeySize = 8
	keysPerBlock  = aes.BlockSize / randomKeySize
)

// AddShufflePrefixes returns the Transform that puts a prefix before each line, such that sorting
// the lines as bytes shuffles them.
func AddShufflePrefixes(salt [16]byte, stream Stream, delimiter byte) lineio.Transform {
	block, _ := aes.NewCipher(salt[:]) // fails only for a key of another size
	return func(dst, text []byte, first int64) []byte {
		lines := bytes.Count(text, []byte{delimiter})
		dst = mem.Grow(dst, len(text)+lines*ShufflePrefixSize+mem.Slack)
		number := uint64(first)
		keys := newKeyReader(block, stream, number)
		for line := range scan.Lines(text, delimiter) {
			// appendNumber takes 56 bits, so the last 8 bits of the key go above the line's number.
			key := keys.next()
			dst = appendNumber(dst, key>>8, delimiter)
			dst = appendNumber(dst, key<<48|number, delimiter)
			dst = mem.AppendFixed(dst, line[:len(line)+1], mem.Slack)
			number++
		}
		return dst
	}
}

// A keyReader returns the random keys of consecutive lines.
type keyReader struct {
	cipher cipher.Stream
	buffer [128 * randomKeySize]byte
	unread []byte
}

func newKeyReader(block cipher.Block, stream Stream, firstLine uint64) *keyReader {
	counter := binary.BigEndian.AppendUint64(nil, uint64(stream))
	counter = binary.BigEndian.AppendUint64(counter, firstLine/keysPerBlock)
	r := &keyReader{cipher: cipher.NewCTR(block, counter)}
	for range firstLine % keysPerBlock {
		r.next()
	}
	return r
}

func (r *keyReader) next() uint64 {
	if len(r.unread) == 0 {
		clear(r.buffer[:])
		r.cipher.XORKeyStream(r.buffer[:], r.buffer[:])
		r.unread = r.buffer[:]
	}
	key := binary.BigEndian.Uint64(r.unread)
	r.unread = r.unread[randomKeySize:]
	return key
}
