package workdir

import (
	"os"
	"reflect"
	"testing"
)

type testMetadata struct {
	Name  string
	Lists [][]string
}

func FuzzMetadataRoundTripsOrIsRefused(f *testing.F) {
	f.Add("\xff\"\\\n é \u2028", uint(3))
	f.Add("", uint(30))
	f.Fuzz(func(t *testing.T, text string, damaged uint) {
		dir := Dir(t.TempDir())
		want := testMetadata{text, [][]string{{text}, nil}}
		if err := Write(dir, "note", want); err != nil {
			t.Fatal(err)
		}
		if got, _, err := Read[testMetadata](dir, "note"); err != nil || !reflect.DeepEqual(got, want) || want.Lists[0][0] != text {
			t.Fatalf("got %q and %v, want %q", got, err, want)
		}
		stored, _ := os.ReadFile(dir.Path("note"))
		stored[damaged%uint(len(stored))] ^= 0x40
		if err := os.WriteFile(dir.Path("note"), stored, 0o600); err != nil {
			t.Fatal(err)
		}
		if got, sum, err := Read[testMetadata](dir, "note"); err == nil && sum == 0 {
			t.Errorf("damage went unnoticed: %q", got)
		}
	})
}
