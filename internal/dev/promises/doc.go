// Package promises contains only tests. They check the layout of the project, and that it stays compatible
// with its releases: their exported API, their options with every abbreviation, the fields of
// --stats=json, and the files that they stored.
//
// The data in testdata comes from the releases themselves. To add a release, run this in a checkout of it,
// and copy the new files:
//
//	go test ./internal/dev/promises -record COMMIT
//
// Then build the release with -ldflags='-X main.version=COMMIT', stop a small --cluster job before its
// merge tasks end, and copy its --work-dir to testdata/workdir-COMMIT.
package promises
