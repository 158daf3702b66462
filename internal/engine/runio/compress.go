package runio

import (
	"slices"
	"sync"

	"github.com/klauspost/compress/s2"
	"github.com/klauspost/compress/zstd"

	"github.com/smoothsort/smoothsort/internal/engine/effort"
)

// The zstd coders are pooled because they are costly to make. A merge reads hundreds of runs, but needs only
// as many decoders as it has workers. The constructors fail only for invalid options.
var (
	zstdEncoders = sync.Pool{New: func() any {
		e, _ := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderConcurrency(1),
			zstd.WithWindowSize(BlockSize), zstd.WithLowerEncoderMem(true), zstd.WithEncoderCRC(false))
		return e
	}}
	zstdDecoders = sync.Pool{New: func() any {
		d, _ := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxMemory(BlockSize),
			zstd.WithDecodeAllCapLimit(true))
		return d
	}}
)

// compress appends data to dst, compressed with S2 or zstd as level says, and returns the method used. If
// compression would not shrink data, it appends data unchanged and returns methodRaw.
func compress(dst, data []byte, level effort.Level) (_ []byte, method byte) {
	var packed []byte
	if level == effort.S2 {
		// On blocks this small, S2's Snappy-compatible encoder packs as tightly
		// as its own, and a little faster.
		dst = slices.Grow(dst, s2.MaxEncodedLen(len(data)))
		packed = dst[:len(dst)+len(s2.EncodeSnappy(dst[len(dst):cap(dst)], data))]
		method = methodS2
	} else {
		e := zstdEncoders.Get().(*zstd.Encoder)
		packed = e.EncodeAll(data, dst)
		method = methodZstd
		zstdEncoders.Put(e)
	}
	if len(packed)-len(dst) >= len(data) {
		return append(dst, data...), methodRaw
	}
	return packed, method
}

// decompress decodes payload into the start of dst, and returns the decoded size. ok is false if the method
// is unknown, or the payload is invalid or does not fit.
func decompress(dst, payload []byte, method byte) (size int, ok bool) {
	switch method {
	case methodRaw:
		return copy(dst, payload), len(payload) <= len(dst)
	case methodS2:
		if n, err := s2.DecodedLen(payload); err != nil || n > len(dst) {
			return 0, false
		}
		out, err := s2.Decode(dst, payload)
		return len(out), err == nil
	case methodZstd:
		d := zstdDecoders.Get().(*zstd.Decoder)
		defer zstdDecoders.Put(d)
		out, err := d.DecodeAll(payload, dst[:0:len(dst)])
		return len(out), err == nil && len(out) <= len(dst)
	}
	return 0, false
}
