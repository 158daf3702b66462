// Package promises holds only tests, of what must stay true of the project as a whole: its
// layout, and the API, the options, the --stats=json fields and the files of earlier releases.
//
// A release adds its listings to testdata:
//
//	go test ./internal/dev/promises -record COMMIT
package promises
