package main

import (
	"archive/tar"
	"bytes"
	"cmp"
	"compress/gzip"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"runtime"
	"strings"
)

// tarball packs bin/ and share/ in one directory, to be copied into a prefix.
func (r *release) tarball() (string, error) {
	name := fmt.Sprintf("smoothsort-%s-%s-%s", r.version, runtime.GOOS, runtime.GOARCH)
	var packed bytes.Buffer
	zipper := gzip.NewWriter(&packed)
	archive := tar.NewWriter(zipper)
	files := os.DirFS(filepath.Join(r.stagingDir, "usr"))
	err := fs.WalkDir(files, ".", func(file string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		info, infoErr := entry.Info()
		text, err := fs.ReadFile(files, file)
		if err = cmp.Or(infoErr, err); err == nil {
			err = archive.WriteHeader(&tar.Header{Name: path.Join(name, file), Mode: int64(info.Mode()), Size: info.Size(), ModTime: r.date})
		}
		if err == nil {
			_, err = archive.Write(text)
		}
		return err
	})
	if err := cmp.Or(err, archive.Close(), zipper.Close()); err != nil {
		return "", err
	}
	target := filepath.Join(r.dir, name+".tar.gz")
	return target, os.WriteFile(target, packed.Bytes(), 0o666)
}

const debianControl = `Package: smoothsort
Version: %s
Architecture: %s
Maintainer: The smoothsort project
Depends: libc6 (>= %s)
Section: utils
Priority: optional
Description: fast drop-in for GNU sort
 Sorts lines of text with GNU sort's options and output, on all cores and
 within a memory budget, however large the input.
`

func (r *release) deb() (string, error) {
	architecture, err := commandOutput("dpkg", "--print-architecture")
	libc, libcErr := commandOutput("getconf", "GNU_LIBC_VERSION")
	// To dpkg a hyphen starts a revision, and a tilde is what marks a pre-release.
	version := strings.ReplaceAll(r.version, "-", "~")
	text := fmt.Appendf(nil, debianControl, version, architecture, strings.TrimPrefix(libc, "glibc "))
	if err := cmp.Or(err, libcErr, r.write("DEBIAN/control", text), r.normalize()); err != nil {
		return "", err
	}
	target := filepath.Join(r.dir, fmt.Sprintf("smoothsort_%s_%s.deb", version, architecture))
	_, err = commandOutput("dpkg-deb", "--root-owner-group", "-Zxz", "--build", r.stagingDir, target)
	return target, err
}
