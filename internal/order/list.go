package order

import (
	"bytes"
	"encoding/binary"
	"slices"
	"strings"

	"github.com/smoothsort/smoothsort/internal/order/locale"
)

// A ValueList orders values by their places in it. Blanks around a value do not count.
type ValueList struct {
	places map[string]uint32
	folded map[string]uint32 // the same, as Fold leaves them
}

// NewValueList returns the list of some values. One that is repeated keeps its first place.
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

// find looks up a text, which has been folded if the flags say so.
func (l *ValueList) find(text []byte, flags Flags) (place uint32, _ Presence) {
	places := l.places
	if flags.Has(Fold) {
		places = l.folded
	}
	if place, listed := places[string(text)]; listed {
		return place, Present
	}
	if len(text) == 0 || IsMarker(text) {
		return 0, Missing
	}
	return 0, Unlisted
}

func (c *Coder) appendListed(dst []byte, p *part, text []byte, room int) ([]byte, Presence) {
	text = bytes.Trim(text, listBlanks)
	place, presence := c.spec.List.find(text, p.Flags)
	switch presence {
	case Present:
		dst = binary.BigEndian.AppendUint32(dst, place)
	case Unlisted:
		dst = appendText(dst, text[:min(len(text), room)])
	}
	return dst, presence
}

// PresenceInList tells whether a List key with these flags knows a text.
func (s *Spec) PresenceInList(text []byte, flags Flags) Presence {
	text = bytes.Trim(text, listBlanks)
	if flags.Has(Fold) {
		text = slices.Clone(text)
		for i, c := range text {
			text[i] = s.Locale.Upper[c]
		}
	}
	_, presence := s.List.find(text, flags)
	return presence
}
