// Package sortkey finds or makes the sort keys of the lines in an arena, the buffer that holds one
// run's text. A key is returned as an arena.Ref, which is an offset and a length in either the
// lines' text or a buffer of keys.
package sortkey

import (
	"encoding/binary"
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/unchecked"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A Keyer returns the keys of lines for one stage of an order, by the cheapest
// method that the stage allows. A key is the line itself, or a part of the
// line, or else must be encoded.
type Keyer struct {
	coder   *order.Coder
	stage   int
	form    order.KeyMethod
	keyText []byte // the latest encoded or copied keys; ReplaceWithKeys puts each line's ref before its key

	lines, found [order.BatchSize]scan.Span
}

// Stages holds the Keyers of one goroutine.
type Stages struct {
	first, later Keyer
}

// NewStages returns Keyers that use coder.
func NewStages(coder *order.Coder) Stages {
	k := Keyer{coder: coder, form: coder.KeyMethod(0)}
	return Stages{first: k, later: k}
}

// For returns the Keyer for a stage. The first stage has a Keyer of its own, so
// its keys stay valid while keys for later stages are made. The later stages
// share one Keyer.
func (s *Stages) For(stage int) *Keyer {
	if stage == 0 {
		return &s.first
	}
	k := &s.later
	if k.stage != stage {
		k.stage, k.form = stage, k.coder.KeyMethod(stage)
	}
	return k
}

// IsLine reports whether lines are their own keys.
func (k *Keyer) IsLine() bool { return k.form == order.IsLine }

// IsInLine reports whether each key is its line or a part of it, so that Keys returns the lines' own text.
func (k *Keyer) IsInLine() bool { return k.form == order.IsLine || k.form == order.InLine }

// Keys returns the keys of the lines of refs, and the text that the keys point
// into. It may store the keys in dst, which must have the capacity, and may
// truncate them to limit bytes. The results are valid until the next call.
func (k *Keyer) Keys(dst, refs []arena.Ref, l *arena.Lines, limit int) (keys []arena.Ref, text []byte) {
	keys = dst[:len(refs)]
	switch k.form {
	case order.IsLine:
		return refs, l.Text
	case order.InLine:
		k.findKeys(keys, refs, l)
		return keys, l.Text
	case order.Batched:
		return keys, k.makeBatched(keys, refs, l)
	}
	copy(keys, refs)
	return keys, k.encodeKeys(keys, l, limit)
}

// findKeys sets keys to the positions of the keys within the lines of refs.
func (k *Keyer) findKeys(keys, refs []arena.Ref, l *arena.Lines) {
	for at := 0; at < len(refs); {
		base, found := k.locate(refs[at:], l)
		for i, key := range found {
			keys[at+i] = arena.NewRef(base+int(key.Start), key.Len())
		}
		at += len(found)
	}
}

// makeBatched encodes the keys of the lines in batches, sets keys to their
// positions, and returns the text that holds them.
func (k *Keyer) makeBatched(keys, refs []arena.Ref, l *arena.Lines) []byte {
	k.keyText = k.keyText[:0]
	for at := 0; at < len(refs); {
		_, spans, text := k.spansOf(refs[at:], l)
		var n int
		k.keyText, n, _ = k.coder.AppendPrimaryKeys(slices.Grow(k.keyText, 2*order.PrimaryKeySpace), k.found[:], spans, text, false)
		for i, key := range k.found[:n] {
			keys[at+i] = arena.NewRef(int(key.Start), key.Len())
		}
		at += n
	}
	return k.keyText
}

// locate finds the keys in the first batch of refs. The spans are relative to
// the offset base in l.Text.
func (k *Keyer) locate(refs []arena.Ref, l *arena.Lines) (base int, found []scan.Span) {
	base, spans, text := k.spansOf(refs, l)
	k.coder.LocatePrimaryKeys(k.found[:], spans, text)
	return base, k.found[:len(spans)]
}

// spansOf converts the first batch of refs to spans of text, which is l.Text
// from the offset base on.
func (k *Keyer) spansOf(refs []arena.Ref, l *arena.Lines) (base int, spans []scan.Span, text []byte) {
	// A Span has 32-bit offsets. They are enough for any line that starts
	// within maxDistance of the first, so a line that is farther away ends the
	// batch.
	const maxDistance = 1 << 30
	base = max(refs[0].Offset()-maxDistance, 0)
	spans = k.lines[:min(len(refs), len(k.lines))]
	for i, r := range refs[:len(spans)] {
		start := uint64(r.Offset() - base)
		if start > 2*maxDistance {
			spans = spans[:i]
			break
		}
		length := r.Length()
		if length == arena.MaxLength { // l.Get does this too, but is too large to inline
			length = l.FullLength(r)
		}
		spans[i] = scan.Span{Start: uint32(start), End: uint32(start) + uint32(length)}
	}
	return base, spans, l.Text[base : len(l.Text)-mem.Slack]
}

// ReplaceWithKeys replaces each line in refs with its key, truncated to limit
// bytes, and returns the text that the keys point into. The caller may
// rearrange refs and then call RestoreLines.
func (k *Keyer) ReplaceWithKeys(refs []arena.Ref, l *arena.Lines, limit int) []byte {
	k.keyText = mem.Resize(k.keyText, len(refs)*(arena.RefSize+limit)+2*order.MaxKey) // growing it gradually would leave garbage
	if k.form == order.InLine {
		return k.copyKeys(refs, l, limit)
	}
	return k.encodeKeys(refs, l, limit)
}

// RestoreLines replaces each key from ReplaceWithKeys with its line.
func (k *Keyer) RestoreLines(keys []arena.Ref) {
	for i, key := range keys {
		keys[i] = arena.Ref(binary.LittleEndian.Uint64(k.keyText[key.Offset()-arena.RefSize:]))
	}
}

// copyKeys is ReplaceWithKeys for keys that are part of their lines. It copies
// them so that each can be preceded by its line's ref, which RestoreLines
// needs.
func (k *Keyer) copyKeys(refs []arena.Ref, l *arena.Lines, limit int) []byte {
	used := 0
	for len(refs) > 0 {
		base, found := k.locate(refs, l)
		for i, key := range found {
			size := min(key.Len(), limit)
			unchecked.StoreLittle(k.keyText, used, uint64(refs[i]))
			used += arena.RefSize
			unchecked.CopyWithSlack(k.keyText, used, l.Text, base+int(key.Start), size)
			refs[i] = arena.NewRef(used, size)
			used += size
		}
		refs = refs[len(found):]
	}
	return k.keyText
}

// encodeKeys is ReplaceWithKeys for keys that must be encoded.
func (k *Keyer) encodeKeys(refs []arena.Ref, l *arena.Lines, limit int) []byte {
	keyText := k.keyText[:0]
	for i, r := range refs {
		keyText = binary.LittleEndian.AppendUint64(keyText, uint64(r))
		start := len(keyText)
		keyText = k.coder.AppendKey(keyText, l.Get(r), k.stage, limit)
		refs[i] = arena.NewRef(start, len(keyText)-start)
	}
	k.keyText = binary.LittleEndian.AppendUint64(keyText, 0) // spare bytes for Ref.Symbol
	return k.keyText
}
