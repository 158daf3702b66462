package jsonl

import (
	"bytes"
	"strconv"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/value"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/order/keyed"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A chunkParser holds the state for parsing one chunk.
type chunkParser struct {
	*Format
	writer       *order.KeyWriter
	scanner      scanner
	cell         value.Cell
	needsEscapes bool // the chunk has a byte that a keyed line must escape
	line         []byte
	text         []byte // a string, unescaped
	scratch      []byte // for the values that are passed to writer
}

// Parse makes the keyed lines of a chunk.
func (f *Format) Parse(c *format.Chunk) error {
	if len(c.Text) > 0 && c.Text[len(c.Text)-1] != '\n' {
		c.Text = append(c.Text, '\n')
	}
	writer, err := f.lines.NewWriter(c)
	if err != nil {
		return err
	}
	defer func() { c.Lines = writer.Lines }()
	p := &chunkParser{Format: f, writer: writer, cell: value.Cell{Convention: &f.convention, Chunk: c}, needsEscapes: c.NeedsEscapes()}
	p.cell.Hint = p.missingKeyHint
	for line := range scan.Lines(c.Text, '\n') {
		if len(line) == 0 || line[0] <= ' ' && len(bytes.Trim(line, " \t\r")) == 0 {
			c.BlankRows = append(c.BlankRows, line...)
			c.BlankRows = append(c.BlankRows, '\n')
		} else if err := p.appendLine(c, line); err != nil {
			return err
		}
		c.LinesParsed++
	}
	c.Used = len(c.Text)
	return nil
}

func (p *chunkParser) appendLine(c *format.Chunk, line []byte) (err error) {
	p.line = line
	keysAreEmpty := p.values.WatchesEmptyKeys()
	for i := range p.keys {
		k := &p.keys[i]
		p.cell.Key, p.cell.Index = &k.Key, i
		if k.Pattern() != nil {
			err = p.values.AddMatch(p.writer, &p.cell, line)
		} else {
			err = p.addMember(c, k)
		}
		if err != nil {
			return err
		}
		if keysAreEmpty && p.spec.IsGroupKey(i) {
			keysAreEmpty = (string(p.cell.Text) == `""` || string(p.cell.Text) == "null") && value.CanBeEmptyText(&k.Key)
		}
		p.values.FinishKey(p.writer, &p.cell, i, line)
	}
	if keysAreEmpty {
		p.cell.Key = &p.keys[0].Key
		if err := p.values.NoteEmptyKeys(&p.cell); err != nil {
			return err
		}
	}

	if p.countName != "" {
		p.scratch = p.appendCountObject(p.scratch[:0], line)
		p.writer.Lines = append(keyed.AppendEscaped(p.writer.Lines, p.scratch), keyed.Delimiter)
		return nil
	}
	dst := mem.Grow(p.writer.Lines, len(line)+mem.Slack)
	if p.lines.Numbered {
		if err := c.RequireInOrder(); err != nil {
			return err
		}
		dst = format.AppendLineNumber(dst, c.LineNumber())
	}
	if p.needsEscapes {
		dst = keyed.AppendEscaped(dst, line)
	} else {
		dst = append(dst, line...)
	}
	p.writer.Lines = append(dst, keyed.Delimiter)
	return nil
}

// addMember finds the path of k in the current line, and adds the key and any spelling to the writer.
func (p *chunkParser) addMember(c *format.Chunk, k *key) error {
	found, isJSON := p.scanner.find(p.line, k.path)
	if !isJSON {
		if err := p.syntaxError(c); err != nil {
			return err
		}
		found = nil
	}
	if err := p.addKey(k, found); err != nil {
		return err
	}
	switch {
	case !p.values.NeedsSpelling(p.cell.Index):
	case isJSON:
		value.AddSpelling(p.writer, &p.cell)
	default:
		value.AddRecordSpelling(p.writer, p.line)
	}
	return nil
}

// addKey adds the values for a key to the writer. found is the JSON text at the key's path, or nil
// if the line has none.
func (p *chunkParser) addKey(k *key, found []byte) error {
	p.cell.Text, p.cell.NoValue = found, false
	text := found
	if isString(found) {
		p.text = appendUnescaped(mem.Grow(p.text[:0], len(found)+mem.Slack), found)
		text = p.text
		if k.Flags.Has(order.StartBlanks) {
			text = bytes.TrimLeft(text, " \t")
		}
	}
	switch {
	case k.byType:
		return p.addByType(found, text)
	case k.Flags.Has(order.Length) && found != nil && found[0] != 'n':
		p.scratch = strconv.AppendInt(p.scratch[:0], int64(p.spec.Length(text)), 10)
		p.writer.Add(p.scratch)
	case found == nil || found[0] == 'n' || len(bytes.TrimSpace(text)) == 0:
		p.scratch = p.scratch[:0]
		if k.Flags.Has(order.Numbers | order.Length) {
			p.scratch = append(p.scratch, value.Unreadable...) // otherwise it would sort as an empty cell does
		}
		p.writer.Add(p.scratch)
		return p.values.WarnAbsent(&p.cell)
	case k.Flags.Has(order.Numeric|order.Human) && isInfinite(found):
		p.writer.Add(found)
	case k.Flags.Has(value.TypedOrderings):
		p.cell.Text = text
		return p.values.AddKey(p.writer, &p.cell)
	default:
		p.writer.Add(format.KeyText(text, &p.scratch))
	}
	return p.values.NoteValue(&p.cell)
}

// addByType adds the two values of a key that has no ordering of its own: its rank and its text. If
// found is a string, text is its unescaped contents.
func (p *chunkParser) addByType(found, text []byte) error {
	if found == nil {
		p.writer.Add(nil)
		p.writer.Add(nil)
		return p.values.WarnAbsent(&p.cell)
	}
	p.scratch = appendRank(mem.Grow(p.scratch[:0], 2*mem.Slack), found)
	p.writer.Add(p.scratch)
	if isString(found) {
		p.writer.Add(format.KeyText(text, &p.scratch))
	} else {
		p.writer.Add(nil)
	}
	return p.values.NoteValue(&p.cell)
}

func isString(found []byte) bool { return len(found) > 0 && found[0] == '"' }
