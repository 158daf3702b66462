// Package formattest runs formats on text in memory, without a job or the engine.
package formattest

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/driver"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/order/locale"
	"github.com/smoothsort/smoothsort/internal/order/times"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A Job holds the state that the inputs of one job share. The zero value is ready to use.
type Job struct {
	Frame    format.Frame
	Warnings string // the warnings, a line each
}

// Warn adds a warning.
func (j *Job) Warn(err error) { j.Warnings += err.Error() + "\n" }

// Input returns a format.Input that delivers text in reads of uneven size.
func (j *Job) Input(name, text string) *format.Input {
	return &format.Input{
		Reader: iotest.HalfReader(strings.NewReader(text)), Name: name, Label: name,
		Frame: &j.Frame, Warn: j.Warn, WarnUnprefixed: j.Warn, Workers: func() int { return 1 },
		SourceStalled:  func() bool { return false },
		NewSpool:       func() io.ReadWriter { return new(bytes.Buffer) },
		LongRecordSize: func() int64 { return 1 << 20 },
	}
}

// Read opens in with each of the layers in turn, and returns all the text that the last layer
// yields.
func Read(in *format.Input, layers ...format.Layer) ([]byte, error) {
	defer in.Close()
	for _, layer := range layers {
		if err := layer.Open(in); err != nil {
			return nil, err
		}
	}
	return io.ReadAll(in)
}

// Sort returns a job's output for the single input text, which passes through the layers of before
// and then through f.
func (j *Job) Sort(f driver.Format, text string, before ...format.Layer) (string, error) {
	yielded, err := Read(j.Input("input", text), append(before, f)...)
	if err != nil {
		return "", err
	}
	if err := f.Values().Conclude(true, j.Warn); err != nil {
		return "", err
	}
	spec, _ := f.Spec()
	o, err := order.New(spec)
	if err != nil {
		return "", err
	}
	var sorted []byte
	for _, line := range slices.SortedStableFunc(scan.Lines(yielded, spec.Delimiter()), order.NewCoder(o).Compare) {
		sorted = append(sorted, line...)
		sorted = append(sorted, spec.Delimiter())
	}
	if r, ok := f.(format.Restorer); ok {
		sorted = r.Restore(nil, sorted)
	}
	out := bytes.NewBuffer(slices.Concat(j.Frame.HeaderText(), sorted))
	err = errors.Join(j.Frame.WriteBlankRows(out), j.Frame.WriteFooters(out))
	return out.String(), err
}

// Spec returns an order in the C locale, and its keys. A text that starts with a digit or a slash is
// parsed as an argument of -k, and any other text as an argument of --by.
func Spec(t testing.TB, texts ...string) (order.Spec, []format.Key) {
	t.Helper()
	var keys []format.Key
	for _, text := range texts {
		k, err := format.ParseColumn(text)
		if '0' <= text[0] && text[0] <= '9' || order.IsPatternKey(text) {
			k = format.Key{}
			k.Key, err = order.ParseKey(text)
		}
		if err != nil {
			t.Fatal(err)
		}
		keys = append(keys, k)
	}
	parser, err := times.NewParser("", "")
	if err != nil {
		t.Fatal(err)
	}
	return order.Spec{Keys: format.OrderKeys(keys), Locale: locale.Default(), Times: parser}, keys
}

// A Case is an input and the expected result of sorting it.
type Case struct {
	Name string
	Keys string // as for Spec, with blanks between
	Text string

	Want    string // the output
	Warning string // text that the warnings must hold; if empty, there must be none
	Error   string // text that the error must hold; if empty, there must be no error
}

// New returns a new Format, and fails the test if config is invalid.
func New(t testing.TB, d driver.Description, config driver.Config) driver.Format {
	t.Helper()
	f, err := d.New(config)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// Run sorts each case and checks the result. setUp returns the Format for an order, and the layers
// that come before it.
func Run(t *testing.T, cases []Case, setUp func(order.Spec, []format.Key) (driver.Format, []format.Layer)) {
	t.Helper()
	for _, c := range cases {
		var j Job
		f, before := setUp(Spec(t, strings.Fields(c.Keys)...))
		got, err := j.Sort(f, c.Text, before...)
		if got != c.Want || !MatchesMessage(j.Warnings, c.Warning) || !MatchesMessage(ErrorText(err), c.Error) {
			t.Errorf("%s: got %q, with warnings %q and error %v; want %q, %q and %q", c.Name, got, j.Warnings, err, c.Want, c.Warning, c.Error)
		}
	}
}

// MatchesMessage reports whether message contains text. An empty text matches only an empty
// message.
func MatchesMessage(message, text string) bool {
	return strings.Contains(message, text) && (text != "" || message == "")
}

// ErrorText returns the message of err, or "" if err is nil.
func ErrorText(err error) string {
	if err == nil {
		return ""
	}
	return err.Error()
}
