package workdir

import (
	"encoding/json"
	"reflect"
	"strconv"
)

// Marshal encodes metadata as JSON. JSON strings hold only Unicode, while file names and keys may be any
// bytes, so each string is first escaped like a Go string literal.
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

// mapStrings replaces every string s in v, and in its nested structs and slices, with change(s). It copies
// each slice first, because the caller may share it.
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
