package main

// compressors compares a pipe to or from a compression program with smoothsort alone. Both sides of a row
// must write the same bytes, even if those are compressed.
var compressors = []row{
	{"read xz", "xz -dc @sources.xz | smoothsort → smoothsort @sources.xz"},
	{"read xz, wide", "xz -dc @wide.xz | smoothsort → smoothsort @wide.xz"},
	{"read bzip2", "bzip2 -dc @sources.bzip | smoothsort → smoothsort @sources.bzip"},
	{"read bzip2, wide", "bzip2 -dc @wide.bzip | smoothsort → smoothsort @wide.bzip"},
	{"write xz", "sort @sources | xz -T0 -1 → smoothsort --output-compression=xz @sources"},
	{"write xz, wide", "sort @wide | xz -T0 -1 → smoothsort --output-compression=xz @wide"},
	{"write bzip2", "sort @sources | bzip2 → smoothsort --output-compression=bzip2 @sources"},
	{"write bzip2, wide", "sort @wide | bzip2 → smoothsort --output-compression=bzip2 @wide"},
}
