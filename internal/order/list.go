package order

import (
	"bytes"
	"encoding/binary"
	"slices"
	"strings"

	"github.com/smoothsort/smoothsort/internal/order/locale"
)

// A ValueList orders values by their positions in a list. Blanks around a value
// are ignored.
type ValueList struct {
	places map[string]uint32
	folded map[string]uint32 // the same positions, by upper-case value, for FoldCase
}

// NewValueList returns a ValueList of values. A repeated value keeps its first
// position.
func NewValueList(values []string, l *locale.Locale) *ValueList {
	list := &ValueList{places: map[string]uint32{}, folded: map[string]uint32{}}
	for place, value := range slices.Backward(values) {
		value = strings.Trim(value, listBlanks)
		upper := []byte(value)
		for i, c := range upper {
			upper[i] = l.Upper[c]
		}
		list.places[value] = uint32(place)
		list.folded[string(upper)] = uint32(place)
	}
	delete(list.places, "")
	delete(list.folded, "")
	return list
}

const listBlanks = " \t\r"

// find returns the position of text in the list. If flags has FoldCase, text must
// already be in upper case.
func (l *ValueList) find(text []byte, flags Flags) (place uint32, _ Presence) {
	places := l.places
	if flags.Has(FoldCase) {
		places = l.folded
	}
	if place, listed := places[string(text)]; listed {
		return place, Present
	}
	if len(text) == 0 || IsMissingMarker(text) {
		return 0, Missing
	}
	return 0, Unlisted
}

func (c *Coder) appendListed(dst []byte, p *part, text []byte, limit int) ([]byte, Presence) {
	text = bytes.Trim(text, listBlanks)
	place, presence := c.spec.List.find(text, p.Flags)
	switch presence {
	case Present:
		dst = binary.BigEndian.AppendUint32(dst, place)
	case Unlisted:
		dst = appendText(dst, text[:min(len(text), limit)])
	}
	return dst, presence
}

// PresenceInList reports whether text is listed, unlisted or missing for a List
// key with the given flags.
func (s *Spec) PresenceInList(text []byte, flags Flags) Presence {
	text = bytes.Trim(text, listBlanks)
	if flags.Has(FoldCase) {
		text = slices.Clone(text)
		for i, c := range text {
			text[i] = s.Locale.Upper[c]
		}
	}
	_, presence := s.List.find(text, flags)
	return presence
}
