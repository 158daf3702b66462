package smoothsort

import (
	"context"
	"errors"
	"fmt"
	"iter"
)

// An Encoding tells a [TypedSorter] how to turn a value of type T into a record and back. All three functions
// are required. They are called only by the goroutine that calls Add or loops over All.
type Encoding[T any] struct {
	// AppendKey appends to dst the key by which v is sorted, usually with [AppendStringKey] and the
	// functions like it.
	AppendKey func(dst []byte, v T) []byte

	// AppendValue appends to dst whatever Decode needs in order to restore v.
	AppendValue func(dst []byte, v T) ([]byte, error)

	// Decode restores a T from the bytes that AppendKey and AppendValue appended. It must copy any of
	// those bytes that it keeps.
	Decode func(key, value []byte) (T, error)
}

// A TypedSorter is a [Sorter] for values of type T, which it converts with an [Encoding]. It behaves like a
// Sorter in every other way. If a function of the Encoding returns an error or panics, the TypedSorter stops and frees
// its goroutines, memory and files. The error or the panic then reaches the caller.
type TypedSorter[T any] struct {
	records    Sorter
	encoding   Encoding[T]
	key, value []byte // buffers for Add
}

var errEncodingPanicked = errors.New("smoothsort: Encoding.AppendKey or Encoding.AppendValue has panicked")

// NewTypedSorter returns an empty TypedSorter, which the caller must close. It returns an error only if the
// encoding or the options are invalid. Once ctx is cancelled, the TypedSorter stops, and its methods report ctx.Err().
func NewTypedSorter[T any](ctx context.Context, encoding Encoding[T], options SorterOptions) (*TypedSorter[T], error) {
	switch {
	case encoding.AppendKey == nil:
		return nil, errors.New("smoothsort: Encoding.AppendKey is nil")
	case encoding.AppendValue == nil:
		return nil, errors.New("smoothsort: Encoding.AppendValue is nil")
	case encoding.Decode == nil:
		return nil, errors.New("smoothsort: Encoding.Decode is nil")
	}
	records, err := NewSorter(ctx, options)
	if err != nil {
		return nil, err
	}
	return &TypedSorter[T]{records: *records, encoding: encoding}, nil
}

// Add encodes v and adds it. See [Sorter.Add].
func (s *TypedSorter[T]) Add(v T) error {
	if err := s.records.sorter.CheckAdd(); err != nil {
		return err
	}
	if err := s.encode(v); err != nil {
		return s.records.sorter.Stop(fmt.Errorf("smoothsort: Encoding.AppendValue: %w", err))
	}
	return s.records.Add(s.key, s.value)
}

// encode sets s.key and s.value. If the encoding panics, encode stops the sort and lets the panic go on.
func (s *TypedSorter[T]) encode(v T) (err error) {
	returned := false
	defer func() {
		if !returned {
			_ = s.records.sorter.Stop(errEncodingPanicked)
		}
	}()
	s.key = s.encoding.AppendKey(s.key[:0], v)
	s.value, err = s.encoding.AppendValue(s.value[:0], v)
	returned = true
	return err
}

// All returns an iterator over the decoded values in order. If the sort or Encoding.Decode fails, the iterator
// yields the zero T with the error, and then ends. See [Sorter.All].
func (s *TypedSorter[T]) All() iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		var decodeErr error
		err := s.records.sorter.Each(func(key, value []byte) bool {
			var v T
			v, decodeErr = s.encoding.Decode(key, value)
			return decodeErr == nil && yield(v, nil)
		})
		if decodeErr != nil {
			err = fmt.Errorf("smoothsort: Encoding.Decode: %w", decodeErr)
		}
		if err != nil {
			var zero T
			yield(zero, err)
		}
	}
}

// Stats describes the sort. See [Sorter.Stats].
func (s *TypedSorter[T]) Stats() Stats { return s.records.Stats() }

// Close frees what the TypedSorter holds. See [Sorter.Close].
func (s *TypedSorter[T]) Close() {
	s.records.Close()
	s.key, s.value = nil, nil
}
