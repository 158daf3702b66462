package workdir

import (
	"encoding/json"
	"reflect"
	"strconv"
)

// Marshal returns a note as JSON. Since that holds only Unicode, while file names and
// keys are any bytes, each string is first escaped as in Go.
func Marshal[Note any](note Note) ([]byte, error) {
	rewrite(reflect.ValueOf(&note).Elem(), func(s string) string {
		quoted := strconv.Quote(s)
		return quoted[1 : len(quoted)-1]
	})
	return json.Marshal(note)
}

func unmarshal[Note any](text []byte) (note Note, err error) {
	if err := json.Unmarshal(text, &note); err != nil {
		return note, err
	}
	rewrite(reflect.ValueOf(&note).Elem(), func(s string) string {
		s, unquoteErr := strconv.Unquote(`"` + s + `"`)
		if unquoteErr != nil {
			err = ErrDamaged
		}
		return s
	})
	return note, err
}

// rewrite changes every string within the structs and slices of v. It copies the
// slices, which others may share.
func rewrite(v reflect.Value, change func(string) string) {
	switch {
	case !v.CanSet():
	case v.Kind() == reflect.String:
		v.SetString(change(v.String()))
	case v.Kind() == reflect.Struct:
		for i := range v.NumField() {
			rewrite(v.Field(i), change)
		}
	case v.Kind() == reflect.Slice && !v.IsNil():
		v.Set(reflect.AppendSlice(reflect.MakeSlice(v.Type(), 0, v.Len()), v))
		for i := range v.Len() {
			rewrite(v.Index(i), change)
		}
	}
}
