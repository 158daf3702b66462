package lines

import (
	"slices"
	"sync"

	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/driver"
	"github.com/smoothsort/smoothsort/internal/format/records"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/order/annotate"
	"github.com/smoothsort/smoothsort/internal/order/keyed"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// KeyedDescription describes the format of plain text that the engine cannot take as it is. That is so if a
// record has several lines, or if a key is found by a pattern, which would be too slow to match each time
// that the engine needs the key.
var KeyedDescription = driver.Description{New: NewKeyed, Keyed: true}

// A keyedFormat turns each record of plain text into a keyed line (see package keyed), whose payload is the
// record without its last byte. Keys are found, validated and read by the rules of plain lines.
//
// Two order.Specs are involved. The embedded Format's spec applies to a record's text, and says where its
// keys are. The method Spec returns the one that applies to the keyed lines, by which the engine sorts.
type keyedFormat struct {
	*Format
	splitter   records.Splitter
	keyedLines *format.KeyedLines
	debug      bool
	textOrder  func() (*order.Order, error) // compiles the embedded Format's spec once, when that is final
}

// NewKeyed returns a Format of KeyedDescription for the inputs of one job.
func NewKeyed(config driver.Config) (driver.Format, error) {
	if config.Spec.MultiLine {
		config.Keys = skipLineEndsBeforeValues(config.Keys, config.Spec.Global)
		config.Spec.Keys = format.OrderKeys(config.Keys)
	}
	f := &keyedFormat{Format: newFormat(config), splitter: config.Splitter, debug: config.Debug}
	f.textOrder = sync.OnceValues(func() (*order.Order, error) { return order.New(f.spec) })
	if f.splitter == nil {
		f.splitter = records.Fixed{Lines: 1, Delimiter: config.Spec.Delimiter()}
	}
	f.keyedLines = format.NewKeyedLines(f.Spec, format.PayloadLayout{
		Numbered: config.Checking, Counted: config.Counted,
		OmitsLineEnd: true, LineEnd: config.Spec.Delimiter(), Separated: f.splitter.Separated(),
	})
	return f, nil
}

// skipLineEndsBeforeValues returns keys in which each field with an ordering such as t or D has the flag b.
// The first field of a line starts with the line end before it, which those orderings would not skip. A key
// such as -k2.3t is left alone, because b would change the byte that it counts from.
func skipLineEndsBeforeValues(keys []format.Key, global order.Flags) []format.Key {
	keys = slices.Clone(keys)
	for i, k := range format.Inherit(keys, global) {
		if k.Name == "" && k.Flags.Has(order.ValueOrderings) && k.Fields().Start.Char <= 1 {
			keys[i].Flags = k.Flags | order.StartBlanks
		}
	}
	return keys
}

// Memory counts one chunk, and a format.Preview of about the same size.
func (f *keyedFormat) Memory() int64 { return format.ChunkMemory + format.ChunkMemory/4 }

// storedKeys returns the keys whose values a keyed line has. There are none if whole records are compared as text.
func (f *keyedFormat) storedKeys() []format.Key { return f.keys[:len(f.spec.EffectiveKeys())] }

// Spec returns the order of the keyed lines.
func (f *keyedFormat) Spec() (order.Spec, bool) {
	spec := f.spec
	spec.Keys, spec.GroupKeys = nil, 0
	var keyOfValue []int
	for i, k := range f.storedKeys() {
		values := []order.Flags{k.Flags}
		if k.Pattern() != nil {
			values = f.values.MatchFlags(i, k.Flags, true)
		}
		for _, flags := range append(values, f.values.FinishFlags(i)...) {
			spec.Keys = append(spec.Keys, order.Key{Finder: k.Finder, Flags: flags})
			keyOfValue = append(keyOfValue, i)
		}
		if i < f.spec.GroupKeys {
			spec.GroupKeys = len(spec.Keys)
		}
	}
	spec.ReadCell = func(dst, text []byte, value int) ([]byte, bool) { return f.spec.ReadCell(dst, text, keyOfValue[value]) }
	spec.Records = &order.Records{AsInLines: true}
	if f.keyedLines.Numbered { // otherwise the payload itself breaks ties
		spec.Records.TieText = f.appendTieText
	}
	return spec, !f.unresolved
}

// appendTieText appends the record in a payload, by which records with equal keys are ordered.
func (f *keyedFormat) appendTieText(dst, payload []byte, _ int) []byte {
	return keyed.AppendUnescaped(dst, payload[f.keyedLines.TagStart():])
}

// Open makes an input yield keyed lines.
func (f *keyedFormat) Open(in *format.Input) error {
	in.OnResume(f.Open)
	ins, err := f.newInspector(in)
	if ins == nil {
		return err
	}
	if ins.compiled, err = f.textOrder(); err != nil {
		return err
	}
	in.Convert(&keyedParser{keyedFormat: f, inspector: ins})
	return nil
}

// Locate returns the number of a record's first line, and that line.
func (f *keyedFormat) Locate(_ *format.Input, _ int64, line []byte) (number int64, text []byte) {
	number, escaped := f.keyedLines.CutLineNumber(line)
	if f.spec.MultiLine {
		escaped = records.FirstLine(escaped)
	}
	return number, keyed.AppendUnescaped(nil, escaped)
}

// KeyedLines implements format.KeyedFormat. It returns nil under --debug and --count=NAME, whose output
// KeyedLines cannot write.
func (f *keyedFormat) KeyedLines() *format.KeyedLines {
	if f.debug || f.counts != nil {
		return nil
	}
	return f.keyedLines
}

// Restore turns sorted lines back into records. Under --count=NAME it writes a row for each instead, and
// under --debug it underlines their keys.
func (f *keyedFormat) Restore(dst, lines []byte) []byte {
	switch {
	case f.counts != nil:
		return f.restoreCountRows(dst, lines)
	case f.debug:
		return f.restoreUnderlined(dst, lines)
	}
	return f.keyedLines.Restore(dst, lines)
}

func (f *keyedFormat) restoreCountRows(dst, lines []byte) []byte {
	rows := f.counts.newRowWriter()
	var record, keyTextBuffer []byte
	for counted := range scan.Lines(lines, keyed.Delimiter) {
		count, line := emit.CutCountText(counted)
		record = f.appendRecord(record[:0], line)
		dst = rows.appendRow(dst, f.keyText(record, &keyTextBuffer), count)
	}
	return dst
}

func (f *keyedFormat) restoreUnderlined(dst, lines []byte) []byte {
	textOrder, _ := f.textOrder() // there would be no lines if this had failed in Open
	coder := order.NewCoder(textOrder)
	var record, keyTextBuffer []byte
	for line := range scan.Lines(lines, keyed.Delimiter) {
		if f.splitter.Separated() {
			dst = append(dst, '\n')
		}
		record = f.appendRecord(record[:0], line)
		dst = annotate.UnderlineRecord(dst, f.keyText(record, &keyTextBuffer), coder, &f.spec)
	}
	return dst
}

// appendRecord appends the record in a keyed line, with its last line end.
func (f *keyedFormat) appendRecord(dst, line []byte) []byte {
	return append(keyed.AppendUnescaped(dst, f.keyedLines.Payload(line)), f.spec.Delimiter())
}

// keyText returns the text in which the keys of a record are found. The record includes its last line
// end. The result may be stored in *buffer.
func (f *keyedFormat) keyText(record []byte, buffer *[]byte) []byte {
	if f.spec.MultiLine {
		return records.KeyText(record, buffer)
	}
	return record[:len(record)-1]
}
