package input

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestPreloadContinuesIntoTheNextFiles(t *testing.T) {
	dir := t.TempDir()
	file := func(name string) *File {
		path := filepath.Join(dir, name)
		if err := os.WriteFile(path, make([]byte, 1000), 0o600); err != nil {
			t.Fatal(err)
		}
		return &File{Path: path}
	}
	current, err := os.Open(file("a").Path)
	if err != nil {
		t.Fatal(err)
	}
	defer current.Close()
	current.Seek(600, io.SeekStart)
	next := []io.Reader{file("b"), file("c"), strings.NewReader("a pipe"), file("d")}

	for size, want := range map[int64][]string{
		100:  {"a 600+100"},
		1500: {"a 600+400", "b 0+1000", "c 0+100"},
		9000: {"a 600+400", "b 0+1000", "c 0+1000"},
	} {
		var got []string
		p := preloader{ctx: t.Context(), left: size, load: func(f *os.File, offset, size int64) {
			got = append(got, fmt.Sprintf("%s %d+%d", filepath.Base(f.Name()), offset, size))
		}}
		p.run(current, next)
		if !slices.Equal(got, want) {
			t.Errorf("%d bytes: got %q", size, got)
		}
	}
	if at, _ := current.Seek(0, io.SeekCurrent); at != 600 {
		t.Errorf("the file has moved to %d", at)
	}
}
