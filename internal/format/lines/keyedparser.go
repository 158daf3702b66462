package lines

import (
	"bytes"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/records"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/order/keyed"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A keyedParser is the format.Parser that makes the keyed lines of one input of a keyedFormat.
type keyedParser struct {
	*keyedFormat
	inspector *inspector
}

// ChunkEnd implements format.Parser.
func (p *keyedParser) ChunkEnd(text []byte) int { return p.splitter.LastStart(text) }

// NewRecordSizer implements format.LongRecordParser.
func (p *keyedParser) NewRecordSizer() func(text []byte) int {
	var record records.Record
	searched := 0
	return func(text []byte) int {
		lineEndArrived := bytes.IndexByte(text[searched:], p.spec.Delimiter()) >= 0
		searched = len(text)
		if !lineEndArrived { // Scan would search a long line from its start again
			return 0
		}
		var complete bool
		if record, complete = p.splitter.Scan(text, record); !complete {
			return 0
		}
		return record.Size
	}
}

// A keyedChunkParser holds the state of a keyedParser for one chunk.
type keyedChunkParser struct {
	*keyedFormat
	chunk         *format.Chunk
	inspector     *chunkInspector
	writer        *order.KeyWriter
	keys          []format.Key // the storedKeys
	needsEscapes  bool         // the chunk has a byte that a keyed line must escape
	hasCR         bool
	keyTextBuffer []byte // the buffer for keyText
}

// Parse implements format.Parser.
func (p *keyedParser) Parse(c *format.Chunk) error {
	if len(c.Text) > 0 && c.Text[len(c.Text)-1] != p.spec.Delimiter() {
		c.Text = append(c.Text, c.Input().LineEnd...)
	}
	writer, err := p.keyedLines.NewWriter(c)
	if err != nil {
		return err
	}
	defer func() { c.Lines = writer.Lines }()
	cp := &keyedChunkParser{keyedFormat: p.keyedFormat, chunk: c, inspector: p.inspector.forChunk(c), writer: writer, keys: p.storedKeys()}
	cp.needsEscapes = c.NeedsEscapes()
	cp.hasCR = p.spec.MultiLine && len(cp.keys) > 0 && bytes.IndexByte(c.Text, '\r') >= 0

	for record := range records.All(p.splitter, c.Text) {
		switch {
		case record.LinesMissing > 0 && c.EndsInput():
			return c.RecordError(record.Problem())
		case record.LinesMissing > 0: // the chunk was cut on a wrong guess, and the next one has the rest of the record
			return nil
		case len(record.Text) > 0:
			if err := cp.appendLine(record); err != nil {
				return err
			}
		}
		c.Used += record.Size
		c.LinesParsed += record.Lines
	}
	return nil
}

// appendLine adds the keyed line for a record.
func (cp *keyedChunkParser) appendLine(record records.Record) error {
	payload := record.Text[:len(record.Text)-1]
	escaped := cp.needsEscapes && keyed.NeedsEscapes(payload)
	if len(cp.keys) > 0 {
		text := payload
		if cp.hasCR {
			text = cp.keyText(record.Text, &cp.keyTextBuffer)
		}
		if err := cp.addKeys(text, !escaped && len(text) == len(payload)); err != nil {
			return err
		}
	}

	if cp.keyedLines.Numbered {
		if err := cp.chunk.RequireInOrder(); err != nil {
			return err
		}
		cp.writer.Lines = format.AppendLineNumber(cp.writer.Lines, cp.chunk.LineNumber())
	}
	if !escaped && cp.chunk.LeavePayloadInPlace(record.Size, len(payload)) {
		return nil
	}
	dst := mem.Grow(cp.writer.Lines, len(payload)+mem.Slack)
	if escaped {
		dst = keyed.AppendEscaped(dst, payload)
	} else {
		dst = append(dst, payload...)
	}
	cp.writer.Lines = append(dst, keyed.Delimiter)
	return nil
}

// addKeys validates the keys in the keyText of a record, and gives them to the writer. isPayload means that
// the payload will have the same bytes as text, so that a key can refer to it.
func (cp *keyedChunkParser) addKeys(text []byte, isPayload bool) error {
	ci, cell := cp.inspector, &cp.inspector.cell
	ci.line = text
	if err := ci.inspectLine(); err != nil {
		return err
	}
	for i := range cp.keys {
		if k := &cp.keys[i]; k.Pattern() != nil {
			cell.Key, cell.Index = k, i
			if err := cp.values.AddMatch(cp.writer, cell, text); err != nil {
				return err
			}
		} else {
			cp.addField(text, ci.coder.KeyBounds(text, i), isPayload)
		}
		cp.values.FinishKey(cp.writer, cell, i, text)
	}
	return nil
}

func (cp *keyedChunkParser) addField(text []byte, bounds order.Bounds, isPayload bool) {
	if isPayload {
		cp.writer.AddFromPayload(text[bounds.Start:bounds.End], cp.keyedLines.TagStart()+bounds.Start)
	} else {
		cp.writer.Add(text[bounds.Start:bounds.End])
	}
}
