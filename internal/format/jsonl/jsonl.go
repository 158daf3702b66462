// Package jsonl is the format in which each line is a JSON value, and keys are paths.
//
// Each line becomes a keyed line (see package keyed), which holds a key and then the line itself. A
// key with an ordering of its own, such as --by=.age:n, adds one value to the keyed line. Any other
// key is sorted by JSON type, and adds two. The first is its rank, which places its type among the
// others (see appendRank) and is compared as bytes. The second is the text of a string, which is
// compared as the locale says. Either kind of key may be followed by its spelling, which tells
// apart values that could not be parsed (see package value).
package jsonl

import (
	"cmp"
	"errors"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/driver"
	"github.com/smoothsort/smoothsort/internal/format/value"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/order/keyed"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// Description describes the format to a job.
var Description = driver.Description{
	Option:    "--jsonl",
	New:       New,
	Conflicts: []driver.Conflict{{Options: "--csv --jsonl"}, {Options: "-z --jsonl"}, {Options: "--jsonl --debug"}, {Options: "-t --jsonl"}},
	Decoding:  driver.AssumeUTF8,
	Naming:    driver.Paths,
	Keyed:     true,

	HasOwnSyntax: true,
}

// A Format is the state that the inputs of one job share.
type Format struct {
	spec        order.Spec
	keys        []key
	values      *value.Reader
	convention  value.Convention
	lines       *format.KeyedLines
	isStreaming bool // the job is a merge or a check, and so avoids waiting for a pipe's first lines
	previewed   bool // preview has seen the first lines of some input

	// For --count=NAME (see counttable.go):
	countName    string
	countLabel   []byte // nil until the keys are known
	countMembers []countMember
}

type key struct {
	format.Key
	path    Path
	byType  bool // the key has no ordering of its own, so it is sorted by JSON type
	literal *key // the reading with the letters as part of the name, while the key is ambiguous
}

// New returns a Format. Without keys, it compares whole JSON values.
func New(config driver.Config) (driver.Format, error) {
	f := &Format{spec: config.Spec, isStreaming: config.IsStreaming(), countName: config.CountName}
	f.lines = format.NewKeyedLines(f.Spec, format.PayloadLayout{Numbered: config.Checking, OmitsLineEnd: true, LineEnd: '\n', Counted: config.Counted})
	if f.countName != "" {
		f.lines.AfterCount = afterCount
	}
	keys := config.Keys
	f.values = value.NewReader(&f.spec)
	f.convention.SetMark('.')
	if len(keys) == 0 {
		keys = []format.Key{{Name: "."}}
	}
	for _, k := range keys {
		if k.Pattern() != nil {
			k.Flags = cmp.Or(k.Flags, f.spec.Global)
			f.keys = append(f.keys, key{Key: k})
			continue
		}
		if k.Name == "" {
			return nil, errors.New("the keys of JSON Lines are paths, such as --by=.user.age, and not -k")
		}
		parsed, err := f.parseKey(k)
		if err != nil {
			return nil, err
		}
		f.keys = append(f.keys, parsed)
	}
	return f, nil
}

func (f *Format) newKey(k format.Key) (key, error) {
	k.Flags = cmp.Or(k.Flags, f.spec.Global)
	k.Noun = "key"
	path, err := ParsePath(k.Name)
	return key{Key: k, path: path, byType: !k.Flags.Has(value.TypedOrderings | order.Length | order.Version | order.Random)}, err
}

// Memory counts one chunk.
func (f *Format) Memory() int64 { return format.ChunkMemory }

// Keys implements driver.KeyLister.
func (f *Format) Keys() (keys []format.Key) {
	for _, k := range f.keys {
		keys = append(keys, k.Key)
	}
	return keys
}

// Values returns the reader of the keys' values.
func (f *Format) Values() *value.Reader { return f.values }

// Spec returns the order of the keyed lines.
func (f *Format) Spec() (order.Spec, bool) {
	flags := make([][]order.Flags, len(f.keys))
	for i, k := range f.keys {
		flags[i] = append(f.valueFlags(i, &k), f.values.FinishFlags(i)...)
	}
	var records order.Records
	if f.lines.Numbered || f.spec.Locale.Collator != nil { // otherwise the payload itself breaks ties
		records.TieText = f.appendTieText
	}
	return format.RecordSpec(f.spec, flags, records), !f.hasAmbiguousKeys()
}

// valueFlags returns the flags of the values that key i adds to a keyed line.
func (f *Format) valueFlags(i int, k *key) (flags []order.Flags) {
	switch {
	case k.Pattern() != nil:
		return f.values.MatchFlags(i, k.Flags, false)
	case k.byType:
		flags = []order.Flags{k.Flags&order.Reverse | order.AsBytes | order.MayBeMissing, k.Flags}
	default:
		flags = []order.Flags{f.values.KeyFlags(k.Flags) | order.MayBeMissing}
	}
	if f.values.NeedsSpelling(i) {
		flags = append(flags, value.SpellingFlags(k.Flags))
	}
	return flags
}

// appendTieText appends the original line that a payload holds. Lines with equal keys are ordered
// by that text.
func (f *Format) appendTieText(dst, payload []byte, _ int) []byte {
	line := payload[f.lines.TagStart():]
	if keyed.HasEscapes(line) {
		line = keyed.AppendUnescaped(nil, line)
	}
	return format.AppendKeyText(dst, line)
}

// Open makes an input yield keyed lines.
func (f *Format) Open(in *format.Input) error {
	if f.hasAmbiguousKeys() {
		if err := f.resolveAmbiguousKeys(in); err != nil {
			return err
		}
	}
	if f.countName != "" && f.countLabel == nil && !f.hasAmbiguousKeys() {
		if err := f.setUpCountTable(); err != nil {
			return err
		}
	}
	if !f.previewed {
		f.preview(in)
	}
	in.OnResume(f.Open)
	in.Convert(f)
	return in.SetHeader(in.Header)
}

// ChunkEnd implements format.Parser by ending a chunk after its last whole line. The Format itself
// is the Parser of all its inputs.
func (f *Format) ChunkEnd(text []byte) int { return scan.LastIndex(text, '\n') + 1 }

// Restore appends the original lines of sorted keyed lines to dst.
func (f *Format) Restore(dst, lines []byte) []byte { return f.lines.Restore(dst, lines) }

// KeyedLines implements format.KeyedFormat. It returns what turns keyed lines back into JSON lines.
func (f *Format) KeyedLines() *format.KeyedLines { return f.lines }

// Locate returns the line number and the original line that a numbered keyed line holds.
func (f *Format) Locate(_ *format.Input, _ int64, line []byte) (number int64, original []byte) {
	number, escaped := f.lines.CutLineNumber(line)
	return number, keyed.AppendUnescaped(nil, escaped)
}
