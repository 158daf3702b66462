package locale

import (
	"os"
	"path/filepath"
	"testing"
)

func TestHasLocales(t *testing.T) {
	for entry, want := range map[string]bool{"C.utf8": false, "en_US.utf8": true, "locale-archive": true} {
		dir := t.TempDir()
		if err := os.WriteFile(filepath.Join(dir, entry), nil, 0o666); err != nil {
			t.Fatal(err)
		}
		if got := hasLocales(dir); got != want {
			t.Errorf("with %s: got %v", entry, got)
		}
	}
	if hasLocales(filepath.Join(t.TempDir(), "missing")) {
		t.Error("a missing directory has locales")
	}
}
