package runio

import (
	"sync"
	"time"

	"github.com/smoothsort/smoothsort/internal/engine/effort"
	"github.com/smoothsort/smoothsort/internal/engine/frontcode"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A packer turns text into blocks at one level, and adds up the sizes and the time in result.
type packer struct {
	level     effort.Level
	frontCode bool
	delimiter byte
	result    effort.PackResult

	encoder     frontcode.Encoder
	text, coded []byte // scratch space
}

var packers = sync.Pool{New: func() any { return new(packer) }}

// nextBlock returns how much of text goes into its first block, and whether that block is to be front-coded.
// If byLines is true, the block ends at a line's end, unless the first line is too long for a block or has no
// delimiter.
func nextBlock(text []byte, byLines bool, delimiter byte) (size int, lines bool) {
	if byLines {
		size = scan.LastIndex(text[:min(len(text), frontcode.MaxText)], delimiter) + 1
	}
	if size == 0 {
		return min(len(text), BlockSize), false
	}
	return size, true
}

// appendBlocks packs text into blocks, and appends them to dst.
func (p *packer) appendBlocks(dst, text []byte) []byte {
	for len(text) > 0 {
		size, lines := nextBlock(text, p.frontCode, p.delimiter)
		start := len(dst)
		dst = append(dst, make([]byte, headerSize)...)
		var method byte
		dst, method = p.appendPayload(dst, text[:size], lines)

		h := (*header)(dst[start:])
		payload := dst[start+headerSize:]
		*h = newHeader(method, size, len(payload))
		h.setChecksum(h.computeChecksum(payload))
		p.result.Text[levelOf(method)] += int64(size)
		p.result.Stored += len(dst) - start
		text = text[size:]
	}
	return dst
}

func (p *packer) appendPayload(dst, text []byte, lines bool) (_ []byte, method byte) {
	if p.level < effort.S2 {
		start := len(dst)
		dst, method = p.appendCoded(dst, text, lines)
		p.result.Coded += len(dst) - start
		return dst, method
	}
	coded := text
	if lines {
		p.coded, method = p.appendCoded(p.coded[:0], text, true)
		coded = p.coded
	}
	p.result.Coded += len(coded)
	start := time.Now()
	dst, compressor := compress(dst, coded, p.level)
	p.result.Time += time.Since(start)
	return dst, method | compressor
}

// appendCoded appends text to dst. It front-codes the text if lines is true and coding shrinks it.
func (p *packer) appendCoded(dst, text []byte, lines bool) (_ []byte, method byte) {
	if !lines {
		return append(dst, text...), methodRaw
	}
	if cap(text)-len(text) < mem.Slack {
		p.text = append(mem.Grow(p.text[:0], len(text)+mem.Slack), text...)
		text = p.text
	}
	dst, ok := p.encoder.Append(dst, text, p.delimiter)
	if !ok {
		return append(dst, text...), methodRaw
	}
	return dst, methodLines
}

// levelOf returns the level that corresponds to a block's method.
func levelOf(method byte) effort.Level {
	switch {
	case method&methodZstd != 0:
		return effort.Zstd
	case method&methodS2 != 0:
		return effort.S2
	case method == methodLines:
		return effort.Lines
	}
	return effort.None
}
