package workdir

import (
	"encoding/json"
	"reflect"
	"strconv"
)

// Marshal returns a note as JSON. Since that holds only Unicode, while file names and
// keys are any bytes, each string is first escaped as in Go.
func Marshal[Metadata any](metadata Metadata) ([]byte, error) {
	mapStrings(reflect.ValueOf(&metadata).Elem(), func(s string) string {
		quoted := strconv.Quote(s)
		return quoted[1 : len(quoted)-1]
	})
	return json.Marshal(metadata)
}

func unmarshal[Metadata any](text []byte) (metadata Metadata, err error) {
	if err := json.Unmarshal(text, &metadata); err != nil {
		return metadata, err
	}
	mapStrings(reflect.ValueOf(&metadata).Elem(), func(s string) string {
		s, unquoteErr := strconv.Unquote(`"` + s + `"`)
		if unquoteErr != nil {
			err = ErrDamaged
		}
		return s
	})
	return metadata, err
}

// mapStrings changes every string within the structs and slices of v. It copies the
// slices, which others may share.
func mapStrings(v reflect.Value, change func(string) string) {
	switch {
	case !v.CanSet():
	case v.Kind() == reflect.String:
		v.SetString(change(v.String()))
	case v.Kind() == reflect.Struct:
		for i := range v.NumField() {
			mapStrings(v.Field(i), change)
		}
	case v.Kind() == reflect.Slice && !v.IsNil():
		v.Set(reflect.AppendSlice(reflect.MakeSlice(v.Type(), 0, v.Len()), v))
		for i := range v.Len() {
			mapStrings(v.Index(i), change)
		}
	}
}
