package paths

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func TestExpandWildcards(t *testing.T) {
	dir := t.TempDir()
	t.Chdir(dir)
	for _, name := range strings.Fields(`Syslog.1 syslog syslog.2.gz a.txt a.txt1 b[1].txt b1.txt hidden.txt d1\x.log d2\x.log d3\y.log d4`) {
		if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, nil, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	hidden, _ := syscall.UTF16PtrFromString("hidden.txt")
	if err := syscall.SetFileAttributes(hidden, syscall.FILE_ATTRIBUTE_HIDDEN); err != nil {
		t.Fatal(err)
	}
	for patterns, want := range map[string]string{
		`syslog*`:                 `Syslog.1 syslog syslog.2.gz`,
		`syslog.*`:                `Syslog.1 syslog syslog.2.gz`,
		`s*.`:                     `syslog`,
		`*.TXT`:                   `a.txt b1.txt b[1].txt`,
		`b[1]*`:                   `b[1].txt`,
		`?.txt - ?.txt`:           `a.txt - a.txt`,
		`d*\x.log`:                `d1\x.log d2\x.log`,
		`./d?/*.*`:                `./d1/x.log ./d2/x.log ./d3/y.log`,
		`none* nowhere\* missing`: `none* nowhere\* missing`,
		`\\?\` + dir + `\a.t?t`:   `\\?\` + dir + `\a.txt`,
	} {
		names := []string{patterns}
		if !strings.Contains(patterns, dir) { // the directory's name may have spaces
			names = strings.Fields(patterns)
		}
		if got, err := ExpandWildcards(names); err != nil || strings.Join(got, " ") != want {
			t.Errorf("%s: got %q, %v; want %s", patterns, got, err, want)
		}
	}
}
