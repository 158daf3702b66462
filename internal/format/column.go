package format

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/smoothsort/smoothsort/internal/order"
)

// A Key is an order.Key whose field may be given by name instead.
type Key struct {
	order.Key
	Name string
}

// ParseColumn reads NAME[:OPTS]. What follows the last colon is part of the name
// unless it is ordering letters.
func ParseColumn(spec string) (Key, error) {
	k := Key{Key: order.Key{Start: order.Position{Field: 1}, End: order.Position{Field: 1}}, Name: spec}
	if colon := strings.LastIndexByte(spec, ':'); colon >= 0 {
		if flags, rest := order.CutFlags(spec[colon+1:], order.StartBlanks); rest == "" {
			k.Name = spec[:colon]
			k.Flags = flags
		}
	}
	if k.Name == "" {
		return k, fmt.Errorf("no column name in %q", spec)
	}
	return k, nil
}

// Named reports whether any key is given by name.
func Named(keys []Key) bool {
	return slices.ContainsFunc(keys, func(k Key) bool { return k.Name != "" })
}

// Positions returns keys without their names.
func Positions(keys []Key) (plain []order.Key) {
	for _, k := range keys {
		plain = append(plain, k.Key)
	}
	return plain
}

// Resolve finds the named keys in the last of the header's rows that has them all.
func Resolve(keys []Key, header [][][]byte) (resolved []Key, err error) {
	if !Named(keys) {
		return keys, nil
	}
	var widest [][]byte
	for _, row := range slices.Backward(header) {
		if resolved, err = resolveIn(keys, row); err == nil {
			return resolved, nil
		} else if len(row) > len(widest) {
			widest = row
		}
	}
	return resolveIn(keys, widest)
}

func resolveIn(keys []Key, row [][]byte) ([]Key, error) {
	keys = slices.Clone(keys)
	for i := range keys {
		if k := &keys[i]; k.Name != "" {
			found := FindColumns(k.Name, row)
			if len(found) == 0 {
				return nil, fmt.Errorf("no column named %q; %s", k.Name, listColumns(row))
			} else if len(found) > 1 {
				return nil, fmt.Errorf("columns %d and %d are both named %q; choose one with -k", found[0], found[1], k.Name)
			}
			k.Start.Field, k.End.Field = found[0], found[0]
		}
	}
	return keys, nil
}

// FindColumns returns the numbers of the columns with exactly this name, or if
// there are none, of those that differ from it only in case or outer spaces.
func FindColumns(name string, row [][]byte) []int {
	var exact, loose []int
	for i, cell := range row {
		if string(cell) == name {
			exact = append(exact, i+1)
		} else if strings.EqualFold(tidy(cell), strings.TrimSpace(name)) {
			loose = append(loose, i+1)
		}
	}
	if exact == nil {
		return loose
	}
	return exact
}

func tidy(cell []byte) string {
	return string(bytes.TrimSpace(bytes.TrimPrefix(cell, []byte("\uFEFF"))))
}

func listColumns(row [][]byte) string {
	if len(row) == 0 {
		return "there is no header"
	}
	var names []string
	for _, cell := range row {
		names = append(names, fmt.Sprintf("%q", tidy(cell)))
	}
	return "the columns are " + strings.Join(names, ", ")
}
