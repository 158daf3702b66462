// This benchmark is a module of its own, so that smoothsort does not depend on the library that it is compared with.
module github.com/smoothsort/smoothsort/internal/dev/sorterbench

go 1.26.0

require (
	github.com/lanrat/extsort v1.5.0
	github.com/smoothsort/smoothsort v0.0.0
)

require (
	github.com/dsnet/compress v0.0.1 // indirect
	github.com/klauspost/compress v1.21.0 // indirect
	github.com/klauspost/pgzip v1.3.1 // indirect
	github.com/mikelolasagasti/xz v1.0.1 // indirect
	github.com/pbnjay/memory v0.0.0-20210728143218-7b4eea64cf58 // indirect
	github.com/pierrec/lz4/v4 v4.1.34 // indirect
	github.com/rivo/uniseg v0.4.7 // indirect
	github.com/thlib/go-timezone-local v0.1.0 // indirect
	github.com/ulikunitz/xz v0.5.17 // indirect
	golang.org/x/sync v0.25.0 // indirect
	golang.org/x/sys v0.51.0 // indirect
	golang.org/x/text v0.45.0 // indirect
)

replace github.com/smoothsort/smoothsort => ../../..
