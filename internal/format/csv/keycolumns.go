package csv

import (
	"fmt"
	"slices"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/csv/detect"
	"github.com/smoothsort/smoothsort/internal/format/value"
	"github.com/smoothsort/smoothsort/internal/order"
)

// This file finds the column of each key, and inspects the keys' cells in the first rows of data.

// resolveKeys finds the column of each key, and returns the first rows of data.
func (det *detector) resolveKeys() ([]detect.Row, error) {
	preview, err := det.preview()
	if err != nil {
		return nil, err
	}
	rows, _ := preview.Rows(det.Dialect)
	if preview.Whole && len(preview.Text) <= detect.PreviewSize {
		det.wholeData = slices.Clone(preview.Text)
	}
	det.columns = len(det.nameRow.Cells)
	names := det.header.Rows
	if lacks, sure := detect.LacksFirstName(&det.nameRow, det.Separator, rows); lacks && det.columns > 0 {
		names = [][][]byte{append([][]byte{nil}, det.nameRow.Cells...)}
		det.columns++
		if !sure {
			det.widthWarning.ForInput(det.in, fmt.Errorf("line %d: the header is one name short, and is taken to name the columns from the second on; "+
				"if it is not so, give the keys by position, as with -k", det.header.Lines))
		}
	}
	keys, err := format.Resolve(det.config.Keys, names)
	if err != nil {
		return nil, err
	}
	det.inputKeys = det.effectiveKeys(keys)
	if det.unresolved {
		det.keys = det.inputKeys
		det.unresolved = false
	}
	for i, k := range det.inputKeys {
		if k.Flags != det.keys[i].Flags {
			return nil, fmt.Errorf("no column named %q, as an earlier input has", det.keys[i].Name)
		}
	}
	return rows, det.matchMainColumns()
}

// inspectKeys checks the keys' cells in the first rows of data, and infers how their numbers are
// written.
func (p *parser) inspectKeys(in *format.Input, rows []detect.Row) error {
	widest := p.columns
	for _, r := range rows {
		widest = max(widest, len(r.Cells))
	}
	// The decimal mark is inferred from all of rows before any record is parsed. An ambiguous first
	// cell such as 1,234 can then be read if a later cell shows what the comma means.
	p.convention.SetMark(p.config.DecimalMark)
	p.convention.AssumePoint = p.Separator != ';'
	for i, k := range p.inputKeys {
		if max(k.Column(), -k.Column()) > widest && widest > 0 {
			return fmt.Errorf("line %d: there is no column %d in a table of %d; if that is not so, name the separator with -t", max(p.header.Lines, 1), k.Column(), widest)
		}
		// This runs for every input, of which there may be thousands, so it allocates nothing for each row.
		samples := make([]value.Sample, len(rows))
		var cells [][]byte
		for j := range rows {
			samples[j].Line = rows[j].Line
			cells = k.Find(cells[:0], (*row)(&rows[j].Record), k.Flags)
			if len(cells) > 0 {
				samples[j].Text = cells[0]
			}
			if k.Flags.Has(order.Numbers) {
				p.convention.Learn(samples[j].Text, k.Flags)
			}
		}
		if k.Flags.Has(order.Human) {
			p.values.CollectUnitClues(i, samples)
		}
		if len(p.config.Keys) > 0 {
			p.values.WarnIfSortedAsText(in, k, samples)
		}
	}
	if p.convention.Mark() == 0 && slices.ContainsFunc(p.inputKeys, func(k format.Key) bool { return k.Flags.Has(order.Numbers) }) {
		var cells [][][]byte
		for _, r := range rows {
			cells = append(cells, r.Cells)
		}
		p.convention.Likely = value.LikelyMark(cells)
	}
	return nil
}
