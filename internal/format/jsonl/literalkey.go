package jsonl

import (
	"slices"

	"github.com/smoothsort/smoothsort/internal/format"
)

// --by=.xml:val has two readings: the path .xml with the ordering letters v, a and l, or literally
// the member named "xml:val". As a rule the letters win, and a name like that must be quoted. But
// an earlier release did not know the newer letters (see order.Flags.HasNewLetter), and read this
// key literally. A key with any of the newer letters therefore stays ambiguous until the input
// shows which reading is meant.

// parseKey returns the key for k, with its literal reading attached if it is ambiguous.
func (f *Format) parseKey(k format.Key) (key, error) {
	withLetters, err := f.newKey(k)
	if literalKey, ok := k.WithLettersInName(); ok {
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

// resolveAmbiguousKeys chooses one reading for each key. It does nothing if the input is empty.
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

// isLiteral reports whether the literal reading of k is meant. The first line of the preview that
// has a value for either reading decides. If there is none, the letters win, unless they conflict
// with each other.
func (k *key) isLiteral(in *format.Input) bool {
	var s scanner
	for _, wait := range []bool{false, true} { // wait for a slow pipe only if necessary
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
