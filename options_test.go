package smoothsort

import (
	"errors"
	"io"
	"reflect"
	"strings"
	"testing"
	"testing/iotest"
)

func TestEveryOptionReachesTheJob(t *testing.T) {
	for field := range reflect.TypeFor[Options]().Fields() {
		var o Options
		v := reflect.ValueOf(&o).Elem().FieldByIndex(field.Index)
		switch {
		case v.CanInt():
			v.SetInt(1)
		case v.CanUint():
			v.SetUint(1)
		case v.Kind() == reflect.Bool:
			v.SetBool(true)
		case v.Kind() == reflect.String:
			v.SetString("x")
		case v.Kind() == reflect.Slice:
			v.Set(reflect.MakeSlice(v.Type(), 1, 1))
		case v.Kind() == reflect.Func:
			v.Set(reflect.MakeFunc(v.Type(), nil))
		case v.Kind() == reflect.Interface:
			o.RandomSalt = strings.NewReader("")
		default:
			o.Locale.Collate = "C"
		}
		name := field.Name
		if name == "HeaderPrefix" {
			name = "HeaderPrefixes"
		}
		if reflect.ValueOf(o.internal()).FieldByName(name).IsZero() {
			t.Errorf("%s is not passed on", field.Name)
		}
	}
}

func TestMessagesNameFieldsInsteadOfFlags(t *testing.T) {
	for _, c := range []struct {
		options     Options
		input, want string
	}{
		{Options{Unique: true, Count: true}, "", "Options.Unique and Options.Count are incompatible"},
		{Options{Seed: "1"}, "", `Options.Seed needs Options.Shuffle or Options.Ordering = "R"`},
		{Options{Parallel: -1}, "", "Options.Parallel is negative"},
		{Options{RecordStart: "("}, "", "Options.RecordStart: invalid pattern"},
		{Options{Ordering: "t"}, "01/02/2024\n", "choose with Options.DateOrder"},
		{Options{TimeZone: "UTC"}, "", `Options.TimeZone does nothing, since no key has the letter t; to apply it, use Options.Ordering = "t"`},
		{Options{CSV: true, Keys: []Key{Column("--top")}}, "--top\n10\n9\n", `column "--top" holds numbers`},
		{Options{CSV: true, Keys: []Key{Column("--top")}}, "--top\n10\n9\n", `use Column("--top:n")`},
	} {
		var warning error
		c.options.Warn = func(err error) { warning = err }
		_, err := Sort(t.Context(), io.Discard, []io.Reader{strings.NewReader(c.input)}, c.options)
		if err = errors.Join(err, warning); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want a message with %s", err, c.want)
		}
	}
	if _, err := NewOrder(Options{Shuffle: true}); err == nil || !strings.Contains(err.Error(), "cannot have Options.Shuffle") {
		t.Errorf("NewOrder returned %v", err)
	}
}

type failingWriter struct{ err error }

func (w failingWriter) Write([]byte) (int, error) { return 0, w.err }

func TestTheCallersOwnTextIsNotReworded(t *testing.T) {
	const text = "git log -m --since yesterday"
	failure := errors.New(text)
	_, readErr := Sort(t.Context(), io.Discard, []io.Reader{iotest.ErrReader(failure)}, Options{})
	_, writeErr := Sort(t.Context(), failingWriter{failure}, []io.Reader{strings.NewReader("a\n")}, Options{})
	_, disorder := Check(t.Context(), strings.NewReader("z\n"+text+"\n"), Options{})
	for _, err := range []error{readErr, writeErr, disorder} {
		if err == nil || !strings.HasSuffix(err.Error(), text) {
			t.Errorf("got %v, want a message that ends with %s", err, text)
		}
	}
}
