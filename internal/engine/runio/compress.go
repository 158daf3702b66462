package runio

import (
	"slices"
	"sync"

	"github.com/klauspost/compress/s2"
	"github.com/klauspost/compress/zstd"

	"github.com/smoothsort/smoothsort/internal/engine/effort"
)

// A pool lends out values that are costly to make. A merge reads hundreds of
// runs, but needs only as many decoders and buffers as it has workers.
type pool[T any] struct {
	idle sync.Pool
	make func() *T
}

func (p *pool[T]) get() *T {
	if v, ok := p.idle.Get().(*T); ok {
		return v
	}
	return p.make()
}

func (p *pool[T]) put(v *T) { p.idle.Put(v) }

// The zstd constructors fail only for invalid options.
var (
	zstdEncoders = pool[zstd.Encoder]{make: func() *zstd.Encoder {
		e, _ := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderConcurrency(1),
			zstd.WithWindowSize(BlockSize), zstd.WithLowerEncoderMem(true), zstd.WithEncoderCRC(false))
		return e
	}}
	zstdDecoders = pool[zstd.Decoder]{make: func() *zstd.Decoder {
		d, _ := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxMemory(BlockSize),
			zstd.WithDecodeAllCapLimit(true))
		return d
	}}
)

// compress appends the payload for raw to dst.
func compress(dst, raw []byte, level effort.Level) (_ []byte, method byte) {
	packed := dst
	switch level {
	case effort.S2:
		// On blocks this small, S2's Snappy-compatible encoder packs as tightly
		// as its own, and a little faster.
		dst = slices.Grow(dst, s2.MaxEncodedLen(len(raw)))
		packed = dst[:len(dst)+len(s2.EncodeSnappy(dst[len(dst):cap(dst)], raw))]
		method = methodS2
	case effort.Zstd:
		e := zstdEncoders.get()
		packed = e.EncodeAll(raw, dst)
		method = methodZstd
		zstdEncoders.put(e)
	}
	if method == methodRaw || len(packed)-len(dst) >= len(raw) {
		return append(dst, raw...), methodRaw
	}
	return packed, method
}

// decompress reports whether payload decodes to exactly len(raw) bytes.
func decompress(raw, payload []byte, method byte) bool {
	switch method {
	case methodRaw:
		return len(payload) == len(raw) && copy(raw, payload) == len(raw)
	case methodS2:
		if n, err := s2.DecodedLen(payload); err != nil || n != len(raw) {
			return false
		}
		_, err := s2.Decode(raw, payload)
		return err == nil
	case methodZstd:
		d := zstdDecoders.get()
		defer zstdDecoders.put(d)
		out, err := d.DecodeAll(payload, raw[:0:len(raw)])
		return err == nil && len(out) == len(raw)
	}
	return false
}
