// Package promises holds only tests, of what must stay true of the project as a
// whole: its layout, and the API and the files of earlier releases.
package promises
