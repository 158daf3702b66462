package csv

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/smoothsort/smoothsort/internal/format"
)

// titleRows is how far down a header is looked for.
const titleRows = 20

// detectSeparator picks the separator under which the most rows are equally
// wide. A file with none of them has one column.
func detectSeparator(s *scanner, keys []format.Key) (byte, error) {
	best := []byte{','}
	bestScore := 0
	for _, separator := range []byte{',', ';', '\t'} {
		rows := s.preview(dialect{separator, s.loneCR})
		_, score := commonWidth(rows)
		if score > 0 && format.Named(keys) && namedRow(rows, keys) >= 0 {
			score += len(s.text) // having the columns asked for outweighs any count
		}
		if score > bestScore {
			best = []byte{separator}
			bestScore = score
		} else if score == bestScore && score > 0 {
			best = append(best, separator)
		}
	}
	if len(best) > 1 {
		return 0, fmt.Errorf("line %d: the separator could be %q or %q; choose with -t", s.line+1, best[0], best[1])
	}
	return best[0], nil
}

// commonWidth returns the commonest number of cells above one, and how many rows
// have it.
func commonWidth(rows []record) (width, count int) {
	counts := map[int]int{}
	for _, r := range rows {
		if n := len(r.cells); n > 1 {
			counts[n]++
			if counts[n] > count {
				width = n
				count = counts[n]
			}
		}
	}
	return width, count
}

// namedRow returns the index of the first row that has all the named columns, or -1.
func namedRow(rows []record, keys []format.Key) int {
	return slices.IndexFunc(rows[:min(len(rows), titleRows)], func(r record) bool {
		return !slices.ContainsFunc(keys, func(k format.Key) bool { return k.Name != "" && format.FindColumns(k.Name, r.cells) == nil })
	})
}

// findHeader returns the index of the row that names the columns. Rows above it
// are a title. It is unsure if the title might itself be the header.
func findHeader(rows []record, keys []format.Key) (header int, sure bool) {
	header, sure = guessHeader(rows[:min(len(rows), titleRows)])
	if format.Named(keys) && header < len(rows) {
		if namedRow(rows[header:header+1], keys) == 0 {
			return header, true
		}
		if named := namedRow(rows, keys); named >= 0 {
			return named, true
		}
	}
	return header, sure
}

func guessHeader(rows []record) (header int, sure bool) {
	first := slices.IndexFunc(rows, func(r record) bool { return !r.blank() })
	if first < 0 {
		return 0, true
	}
	// A title, or details of an export, then a blank row, then a fuller row.
	fullest := 0
	for i := first; i < len(rows) && fullest <= 2; i++ {
		if i > first && rows[i-1].blank() && rows[i].filled() > fullest {
			return i, true
		}
		fullest = max(fullest, rows[i].filled())
	}
	// Rows with only a first cell, straight above a table.
	for i := first; i < len(rows); i++ {
		if filled := rows[i].filled(); filled > 1 {
			return i, i == first
		} else if filled == 1 && len(bytes.TrimSpace(rows[i].cells[0])) == 0 {
			break
		}
	}
	return first, true
}
