package lines

import (
	"bytes"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/value"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A chunkInspector holds the state of an inspector for one chunk.
type chunkInspector struct {
	*inspector
	coder     *order.Coder
	line      []byte
	keyBounds order.Bounds // where the text of cell is in line
	cell      value.Cell
	fields    []order.Bounds

	// checkAlignment has already found key number locatedKey of the current line, at locatedBounds. That saves
	// loadCell from reading the row again. locatedKey is -1 if there is no such key.
	locatedKey    int
	locatedBounds order.Bounds

	lines, primaryKeys [order.BatchSize]scan.Span
	keyText            []byte // the buffer for encoded primaryKeys
}

func (ins *inspector) forChunk(c *format.Chunk) *chunkInspector {
	ci := &chunkInspector{inspector: ins, coder: order.NewCoder(ins.compiled)}
	ci.cell = value.Cell{Chunk: c, InLines: true, Convention: &ins.convention, Hint: ci.otherKeyHint}
	return ci
}

func (ins *inspector) Parse(c *format.Chunk) error {
	delimiter := ins.spec.Delimiter()
	if len(c.Text) > 0 && c.Text[len(c.Text)-1] != delimiter {
		c.Text = append(c.Text, delimiter)
	}
	ci := ins.forChunk(c)
	c.Text = mem.Grow(c.Text, mem.Slack)
	c.Lines = c.Text
	c.Used = len(c.Text)

	var finder scan.Finder
	for at := 0; at < len(c.Text); {
		lines := finder.Find(ci.lines[:], c.Text, at, delimiter)
		at = int(lines[len(lines)-1].End) + 1
		valid := ci.countValidLines(lines, c.Text)
		c.LinesParsed += valid
		for _, line := range lines[valid:] {
			ci.line = line.In(c.Text)
			if err := ci.inspectLine(); err != nil {
				return err
			}
			c.LinesParsed++
		}
	}
	return nil
}

// countValidLines returns how many of the leading lines are known to be valid without inspectLine.
func (ci *chunkInspector) countValidLines(lines []scan.Span, text []byte) (valid int) {
	switch {
	case ci.checksOnlyEmptyKeys() && !ci.values.WatchesEmptyKeys():
		return len(lines)
	case ci.checksOnlyEmptyKeys():
		ci.coder.LocatePrimaryKeys(ci.primaryKeys[:], lines, text)
		for valid < len(lines) && !isEmptyField(ci.primaryKeys[valid].In(text)) {
			valid++
		}
	case !ci.values.HasValue(0): // until the key has had a value, every line must be inspected
	case ci.onlyKeyIsTime:
		ci.keyText = mem.Grow(ci.keyText[:0], 2*order.PrimaryKeySpace)
		_, valid, _ = ci.coder.AppendPrimaryKeys(ci.keyText, ci.primaryKeys[:], lines, text, true)
	case ci.onlyKeyIsNumber:
		ci.coder.LocatePrimaryKeys(ci.primaryKeys[:], lines, text)
		for valid < len(lines) && ci.convention.IsUsualField(ci.primaryKeys[valid].In(text)) {
			valid++
		}
	}
	return valid
}

func (ci *chunkInspector) inspectLine() error {
	ci.locatedKey = -1
	if ci.checksAlignment && !ci.misalignedWarning.Given() {
		if err := ci.checkAlignment(); err != nil {
			return err
		}
	}
	for _, i := range ci.valueKeys {
		if err := ci.inspectKey(i); err != nil {
			return err
		}
	}
	for _, i := range ci.keysWithNoValueYet {
		if err := ci.checkForValue(i); err != nil {
			return err
		}
	}
	return ci.checkEmptyKeys()
}

// checkEmptyKeys records whether all the keys that define the groups are empty in the current line.
func (ci *chunkInspector) checkEmptyKeys() error {
	for i := range ci.emptyKeys {
		if !isEmptyField(ci.loadCell(i).Text) {
			return nil
		}
	}
	if ci.emptyKeys == 0 || len(bytes.TrimSpace(ci.line)) == 0 { // a blank line is not a row of the table
		return nil
	}
	return ci.values.NoteEmptyKeys(ci.loadCell(0))
}

// isEmptyField reports whether a field has no text, apart from the CR of a line end.
func isEmptyField(text []byte) bool { return len(text) == 0 || string(text) == "\r" }

func (ci *chunkInspector) inspectKey(key int) error {
	cell := ci.loadCell(key)
	flags := cell.Key.Flags
	if len(cell.Text) <= len("\r") && !flags.Has(order.ValueOrderings) && len(bytes.TrimSpace(ci.line)) == 0 {
		return nil // a blank line is not a row of the table
	}
	if err := ci.values.Inspect(cell); err != nil || ci.truncatedWarning.Given() {
		return err
	}
	switch {
	case flags.Has(order.Time) && cell.Properties != 0:
		return ci.checkTruncatedTime(cell)
	case flags.Has(order.Duration):
		return ci.checkTruncatedDuration(cell)
	case flags.Has(order.Human) && ci.spec.Separator == "":
		return ci.checkDetachedUnit(cell)
	}
	return nil
}

func (ci *chunkInspector) loadCell(key int) *value.Cell {
	ci.keyBounds = ci.locatedBounds
	if key != ci.locatedKey {
		ci.keyBounds = ci.coder.KeyBounds(ci.line, key)
	}
	ci.cell.Text = ci.line[ci.keyBounds.Start:ci.keyBounds.End]
	ci.cell.Key, ci.cell.Index = &ci.keys[key], key
	return &ci.cell
}

// checkForValue records whether the current line has a value for a key, unless an earlier line had one.
func (ci *chunkInspector) checkForValue(key int) error {
	switch {
	case ci.values.HasValue(key):
		return nil
	case ci.coder.HasValue(ci.line, key):
		return ci.values.NoteValue(ci.loadCell(key))
	}
	return ci.values.WarnNoValue(ci.loadCell(key))
}
