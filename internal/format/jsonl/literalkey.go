package jsonl

import (
	"slices"

	"github.com/smoothsort/smoothsort/internal/format"
)

// --by=.xml:val may be the path .xml with three letters, or the member "xml:val". Letters win,
// and such a name must be quoted. But the newest letters were none in a release, so a key
// with any of them has two readings until the input shows which is meant.

// parseKey returns the key for k, with its literal reading if it has one.
func (f *Format) parseKey(k format.Key) (key, error) {
	withLetters, err := f.newKey(k)
	if literalKey, ok := k.Literal(); ok {
		if literal, err := f.newKey(literalKey); err == nil {
			withLetters.literal = &literal
		}
	}
	switch {
	case withLetters.literal != nil && err != nil:
		return *withLetters.literal, nil
	case withLetters.literal == nil && k.Conflict() != nil:
		return withLetters, k.Conflict()
	}
	return withLetters, err
}

// hasAmbiguousKeys reports whether some key still has two readings.
func (f *Format) hasAmbiguousKeys() bool {
	return slices.ContainsFunc(f.keys, func(k key) bool { return k.literal != nil })
}

// resolveAmbiguousKeys leaves each key one reading, unless the input is empty.
func (f *Format) resolveAmbiguousKeys(in *format.Input) error {
	if _, err := in.Lookahead().Peek(1); err != nil {
		return nil // the next read meets any error again
	}
	for i := range f.keys {
		k := &f.keys[i]
		if k.literal != nil && k.isLiteral(in) {
			*k = *k.literal
		}
		k.literal = nil
		if err := k.Conflict(); err != nil {
			return err
		}
	}
	return nil
}

// isLiteral goes by the first line that has either reading. Where none does, the letters count,
// unless they do not go together.
func (k *key) isLiteral(in *format.Input) bool {
	var s scanner
	for _, wait := range []bool{false, true} { // so that a slow pipe is waited for only if need be
		for _, line := range in.Preview('\n', wait).Lines {
			if found, _ := s.find(line, k.literal.path); found != nil {
				return true
			}
			if found, _ := s.find(line, k.path); found != nil {
				return false
			}
		}
	}
	return k.Conflict() != nil
}
