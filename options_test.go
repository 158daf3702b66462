package smoothsort

import (
	"reflect"
	"strings"
	"testing"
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
