package detect

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/csv/dialect"
	"github.com/smoothsort/smoothsort/internal/format/value"
)

// This file finds the header by the names that the keys use. A row of data may have those names too, as the
// row "cup,2" has for --by=2, so a row that is found in this way must also differ from the data around it.

// findNamedHeader returns the index of the row that has the keys' names, or -1 if there is none. rows[guess] is
// the header according to the shape of the rows. sure is false if the row could as well be the first row of data. It
// returns an error if the row looks like data.
func findNamedHeader(rows []Row, guess int, keys []format.Key) (index int, sure bool, _ error) {
	if !format.AnyNamed(keys) {
		return -1, false, nil
	}
	if format.HasColumns(rows[guess].Cells, keys) {
		return guess, true, checkNumberAsName(rows, guess, keys)
	}
	found := findRowWithColumns(rows, keys)
	if found <= guess || rows[found].Comment || differsFromData(rows[guess:], found-guess) {
		return found, true, nil
	}
	// If all cells are text, a title that has a separator in it cannot be told from a header.
	if found == guess+1 && looksLikeNames(&rows[found]) && typedColumns(contentRows(rows[found:])) == nil {
		return found, false, nil
	}
	_, err := format.Resolve(keys, [][][]byte{rows[guess].Cells})
	if looksLikeData(&rows[guess], contentRows(rows[guess+1:])) {
		return -1, false, fmt.Errorf("%w; if the table has no header, also use --header=%d", err, guess)
	}
	return -1, false, fmt.Errorf("%w; line %d contains that name, but looks like data; if it is the header, use --header=%d", err, rows[found].Line, found+1)
}

// RemoveLabels corrects the cells of each comment that names the columns after a label such as "#Fields:", so that
// the label is neither a column nor a part of the first name.
func RemoveLabels(rows []Row, d dialect.Dialect, keys []format.Key) {
	width, _ := CommonWidth(contentRows(rows))
	for i := range rows {
		rest, found := format.CutHeaderLabel(rows[i].Raw)
		if !found || !rows[i].Comment {
			continue
		}
		var names dialect.Record
		d.SplitLoosely(&names, rest, true)
		// Names that are separated by blanks could be the words of any comment, so they must include those of the keys.
		if words := format.SplitNameList(rest); len(names.Cells) == 1 && format.AnyNamed(keys) && format.HasColumns(words, keys) {
			names.Cells = words
		}
		if len(names.Cells) == width || width == 0 && len(names.Cells) > 1 {
			rows[i].Cells, rows[i].filled = names.Cells, names.Filled()
		}
	}
}

// findRowWithColumns returns the index of the first row that has all the
// columns that keys name, or -1. A row that is as wide as the table, or one cell
// shorter as R's headers are, is preferred to a title or comment that happens to have them.
func findRowWithColumns(rows []Row, keys []format.Key) int {
	width, _ := CommonWidth(contentRows(rows[len(rows)/2:]))
	rows = rows[:min(len(rows), maxTitleRows)]
	for _, fits := range []func(r Row) bool{
		func(r Row) bool { return !r.Comment && len(r.Cells) >= width-1 },
		func(r Row) bool { return len(r.Cells) >= width-1 },
		func(Row) bool { return true },
	} {
		if i := slices.IndexFunc(rows, func(r Row) bool { return fits(r) && format.HasColumns(r.Cells, keys) }); i >= 0 {
			return i
		}
	}
	return -1
}

// checkNumberAsName returns an error if a key's name was probably meant as a position, in a table that has no header
// and happens to have that number in its first row, which is rows[first].
func checkNumberAsName(rows []Row, first int, keys []format.Key) error {
	row := &rows[first]
	for _, k := range keys {
		column, err := strconv.Atoi(k.Name)
		if err == nil && 0 < column && column <= len(row.Cells) && looksLikeData(row, contentRows(rows[first+1:])) && !hasColumnNumbers(row) {
			return fmt.Errorf("no column named %q, since line %d looks like data; for a column by its position, use --header=%d %s; "+
				"if that line is the header, use --header=%d", k.Name, row.Line, first, k.AtColumn(column).OptionByPosition(), first+1)
		}
	}
	return nil
}

// differsFromData reports whether rows[i] can be a header although other rows precede it. It can if it has words in
// the columns that otherwise hold numbers or times. Failing that, it must not look like data, and must have more
// distinct cells than each equally wide row above it, back to the last blank row. A row
// above it that has numbers or times does not count, if rows[i] has none.
func differsFromData(rows []Row, i int) bool {
	row, data := &rows[i], contentRows(rows[i+1:])
	if len(data) == 0 {
		data = contentRows(rows[1:i])
	}
	words, values := 0, 0
	for column := range typedColumns(data) {
		if kind := value.KindOf(row.cell(column)); kind == value.Text {
			words++
		} else if kind.Typed() && !isYear(row.cell(column)) {
			values++
		}
	}
	if words > values {
		return true
	}
	if looksLikeData(row, data) && !numbersAscend(row) {
		return false
	}
	for _, above := range slices.Backward(rows[:i]) {
		if above.blank() {
			break
		}
		isTitle := !looksLikeNames(&above) && looksLikeNames(row) // as in "Exported,2024-01-05"
		if !isTitle && len(above.Cells) == len(row.Cells) && distinctCells(&above) >= distinctCells(row) {
			return false
		}
	}
	return true
}

// distinctCells returns the number of different texts in a row. A heading that spans several columns is often
// repeated in each, and counts once.
func distinctCells(r *Row) int {
	texts := map[string]bool{}
	for i := range r.Cells {
		texts[string(r.cell(i))] = true
	}
	delete(texts, "")
	return len(texts)
}

// hasColumnNumbers reports whether a row ends with the numbers 0, 1 and so on, or 1, 2 and so on.
func hasColumnNumbers(r *Row) bool {
	first := slices.IndexFunc(r.Cells, func(cell []byte) bool { return value.KindOf(cell) == value.Number })
	if first < 0 || first == len(r.Cells)-1 {
		return false
	}
	start := 1
	if string(r.cell(first)) == "0" {
		start = 0
	}
	for i := first; i < len(r.Cells); i++ {
		if string(r.cell(i)) != strconv.Itoa(start+i-first) {
			return false
		}
	}
	return true
}

// numbersAscend reports whether a row has at least two whole numbers, each greater than the one before it, as the
// header of a table of measurements may have.
func numbersAscend(r *Row) bool {
	count, previous := 0, 0
	for i := range r.Cells {
		n, err := strconv.Atoi(string(r.cell(i)))
		if err != nil {
			continue
		}
		if count > 0 && n <= previous {
			return false
		}
		count, previous = count+1, n
	}
	return count >= 2
}
