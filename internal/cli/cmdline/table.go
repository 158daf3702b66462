package cmdline

import (
	"github.com/smoothsort/smoothsort/internal/format/csv/dialect"
	"github.com/smoothsort/smoothsort/internal/job"
	"github.com/smoothsort/smoothsort/internal/order/times"
)

// An option describes one command-line option: how to parse it, how to document
// it, and what it does.
type option struct {
	long              string
	short             byte
	value             string         // the name of its value in the help, such as FILE; empty if it takes none
	implied           string         // if not empty, the value is optional, and this is used when it is omitted
	choices           []string       // the values that it accepts, which may be abbreviated
	choiceGenerations map[string]int // the generation of each choice; an abbreviation means the oldest choice that it matches
	allowsOthers      bool           // a value that matches no choice is passed on, for apply to check
	since             int            // the generation that added the option
	help              string         // its line in --help; if empty, the option is hidden from the help, manual and completions
	detail            string         // a longer text for the manual page, if there is one
	apply             func(c *Command, value string) error
}

// Options have generations, one for each release that added some. If an
// abbreviation matches several options, only those of the oldest generation
// count. For example, --mo still means --month-sort, although --most-frequent
// was added later.
//
// A generation that is released must not gain options: a new option could make a
// released abbreviation of another option in its generation ambiguous. Instead:
//
//   - To add an option, use the last generation as its since if that is not
//     released yet, and otherwise append a new one.
//   - To add an ordering, give its row in order.Orderings a Generation above
//     every released one, which protects the abbreviations of --sort=WORD.
//     Orderings are numbered separately, and their generation 2 is released.
//   - To add a choice to any other option, give the choice a new generation in
//     the option's choiceGenerations.
//
// The tests in internal/dev/promises check every released abbreviation.
const (
	gnu    = iota // the options of GNU sort
	first         // released in commit ce725aa
	second        // released in commit c45e23f
	third         // released in commit 94af53d
	fourth        // not released yet
)

// Options whose values have these names are completed by the shells as files,
// directories or programs.
const (
	fileValue      = "FILE"
	directoryValue = "DIR"
	programValue   = "PROG"
)

// A section is a list of options that the help and the manual show under one
// title.
type section struct {
	title   string
	options []option
}

var encodings = []string{"auto", "utf-8", "utf-16le", "utf-16be", "windows-1252"}

var heaps = []string{"smooth", "slim", "pairing"}

// sections is the table of all options. The rows are ordered so that the error
// for an ambiguous abbreviation lists the candidates in the same order as GNU
// sort.
var sections = []section{
	{"What to do", []option{
		{long: "check", short: 'c', value: "HOW", implied: "diagnose-first", choices: []string{"quiet", "silent", "diagnose-first"},
			help:   "only test if input is sorted; HOW may be quiet",
			detail: "only test whether the input is sorted, and name the first line that is not",
			apply:  (*Command).setCheck},
		{short: 'C', help: "test quietly; the same as --check=quiet",
			apply: func(c *Command, _ string) error { return c.setCheck("quiet") }},
		{long: "merge", short: 'm', help: "merge inputs that are each sorted already",
			apply: set(func(c *Command) { c.Merge = true })},
		{long: "unique", short: 'u',
			help:   "keep the first of the lines with equal keys",
			detail: "keep only the first of the lines with equal keys; with -c, report equal keys as out of order",
			apply:  set(func(c *Command) { c.Options.Unique = true })},
		{long: "count", value: "NAME", implied: noName, since: first,
			help: "write each distinct line once, after its count",
			detail: "write only the first of the lines with equal keys, preceded by the number of those lines, as uniq -c does; " +
				"with NAME, write a table, or JSON objects, of the keys and a count called NAME",
			apply: func(c *Command, v string) error { c.Options.Count = true; return c.setCountName(v) }},
		{long: "most-frequent", value: "NAME", implied: noName, since: third,
			help:   "like --count, with the largest counts first",
			detail: "like --count, but with the largest counts first, as sort | uniq -c | sort -nr would",
			apply:  func(c *Command, v string) error { c.Options.MostFrequent = true; return c.setCountName(v) }},
		{long: "top", value: "N", since: first,
			help:   "write only the first N lines",
			detail: "write only the first N lines, in memory that depends on N and not on the size of the input; with --group-by, keep the first N of each group",
			apply:  (*Command).setTop},
		{long: "debug",
			help:   "underline keys, and warn of likely mistakes",
			detail: "underline the keys of each line, and warn of options that may not do what was meant",
			apply:  set(func(c *Command) { c.Options.Debug = true })},
	}},
	{"Choosing records", []option{
		{long: "group-by", value: "KEY", since: fourth,
			help: "group by KEY, which is as for --by or -k",
			detail: "sort by KEY first, and let it alone define the groups for -u, --keep, --count, --top, --except and --intersect; " +
				"KEY is a name where --by would take one, and otherwise as for -k; may be repeated",
			apply: func(c *Command, v string) error { c.groupBy = append(c.groupBy, v); return nil }},
		{long: "keep", value: "WHICH", choices: []string{"first", "last", "repeated", "single"}, since: fourth,
			help: "first or last of equal keys; repeated or single",
			detail: "of the records with equal keys, keep only the first, as -u does, or only the last; " +
				"or keep only the records whose keys are repeated, or only those whose keys occur a single time",
			apply: (*Command).setKeep},
		{long: "except", value: fileValue, since: fourth,
			help:   "keep the records whose keys are not in FILE",
			detail: "keep only the records whose keys are not in FILE, which has the same format as the input and need not be sorted; may be repeated",
			apply:  func(c *Command, v string) error { c.Except = append(c.Except, v); return nil }},
		{long: "intersect", value: fileValue, since: fourth,
			help:   "keep the records whose keys are also in FILE",
			detail: "keep only the records whose keys are also in FILE, which has the same format as the input and need not be sorted; if repeated, in every FILE",
			apply:  func(c *Command, v string) error { c.Intersect = append(c.Intersect, v); return nil }},
		{long: "input-order", since: fourth,
			help:   "write the chosen records in their input order",
			detail: "write the records that the other options keep in the order in which they were read; with -u, remove duplicates without sorting",
			apply:  set(func(c *Command) { c.Options.InputOrder = true })},
		{long: "shuffle", since: fourth,
			help:   "write the records in a random order",
			detail: "write the records in a random order, as shuf does; with --top, write a random sample",
			apply:  set(func(c *Command) { c.Options.Shuffle = true })},
		{long: "seed", value: "TEXT", since: fourth,
			help:   "make --shuffle or -R repeatable",
			detail: "derive the order of --shuffle or -R from TEXT; a shuffle then depends only on TEXT and on the number of records",
			apply:  storeNonEmpty("--seed", func(c *Command) *string { return &c.Options.Seed })},
	}},
	{"Input and output", []option{
		{long: "output", short: 'o', value: fileValue,
			help:   "write to FILE, which may be one of the inputs",
			detail: "write to FILE, which may safely be one of the inputs",
			apply:  func(c *Command, v string) error { return setOnce(&c.Output, v, "output files") }},
		{long: "files0-from", value: fileValue,
			help:   "read NUL-terminated input file names from FILE",
			detail: "read the names of the input files, each terminated by a NUL, from FILE; if FILE is -, read them from standard input",
			apply:  func(c *Command, v string) error { c.FilesFrom = &v; return nil }},
		{long: "zero-terminated", short: 'z', help: "lines end with a NUL instead of a newline",
			apply: set(func(c *Command) { c.Options.ZeroTerminated = true })},
		{long: "encoding", value: "NAME", choices: encodings, allowsOthers: true, since: first,
			help:   "read and write text in NAME; auto detects it",
			detail: "read the input as text, and write it back with the same encoding, byte-order mark and line ends; NAME may also be a code page such as koi8-r or shift_jis",
			apply:  (*Command).setEncoding},
		{long: "no-decompress", since: first, help: "do not decompress compressed inputs",
			apply: set(func(c *Command) { c.Options.Decompress = false })},
		{long: "output-compression", value: "HOW", choices: []string{"auto", "gzip", "bgzip", "zstd", "xz", "bzip2", "lz4", "none"}, since: first,
			help: "gzip, bgzip, zstd, xz, bzip2, lz4, none or auto",
			detail: "compress the output; auto compresses it if the file's name ends in .gz, .bgz, .zst, .xz, .bz2 or .lz4, " +
				"and writes BGZF for the formats that tabix indexes, such as .vcf.gz",
			apply: store(func(c *Command) *string { return &c.Compression })},
	}},
	{"Ordering", []option{
		letterOption("ignore-leading-blanks", 'b'),
		letterOption("dictionary-order", 'd'),
		letterOption("ignore-case", 'f'),
		letterOption("general-numeric-sort", 'g'),
		letterOption("human-numeric-sort", 'h'),
		letterOption("ignore-nonprinting", 'i'),
		letterOption("month-sort", 'M'),
		letterOption("numeric-sort", 'n'),
		letterOption("random-sort", 'R'),
		{long: "random-source", value: fileValue, help: "seed -R or --shuffle with 16 bytes of FILE",
			apply: func(c *Command, v string) error { return setOnce(&c.RandomSource, v, "random sources") }},
		letterOption("reverse", 'r'),
		letterOption("version-sort", 'V'),
		sortOption(),
		{long: "date-order", value: "ORDER", choices: times.DateOrderNames, since: second,
			help:   "read 01/02/03 as dmy, mdy or ymd",
			detail: "the order of day, month and year in dates such as 01/02/03, for when it cannot be inferred from the input",
			apply:  store(func(c *Command) *string { return &c.Options.DateOrder })},
		{long: "time-format", value: "FORMAT", since: second, help: "parse times with this strptime FORMAT",
			apply: storeNonEmpty("--time-format", func(c *Command) *string { return &c.Options.TimeFormat })},
		{long: "time-zone", value: "ZONE", since: third,
			help: "zone of times without one; GLOB=ZONE for logs",
			detail: "assume ZONE for times that name no zone, and read zone abbreviations as ZONE uses them; ZONE is a name such as Europe/Berlin, an offset, or local; by default UTC; " +
				"with --log, GLOB=ZONE applies only to the inputs whose name or base name matches GLOB, and may be repeated",
			apply: (*Command).setTimeZone},
		{long: "order-file", value: fileValue, since: second,
			help:   "read the order for --sort=list from FILE",
			detail: "read the order for --sort=list from FILE, which has one value on each line, up to the first tab",
			apply:  func(c *Command, v string) error { return setOnce(&c.OrderFile, v, "order files") }},
		{long: "missing", value: "WHERE", choices: []string{"first", "last"}, since: second,
			help:   "put empty and unreadable values first or last",
			detail: "put empty and unreadable values, and lines that are not JSON, first or last, even if the order is reversed",
			apply:  store(func(c *Command) *string { return &c.Options.Missing })},
	}},
	{"Keys", []option{
		{long: "key", short: 'k', value: "KEY",
			help:   "compare this part of the line; may be repeated",
			detail: "compare this part of the line; repeat to break ties",
			apply:  func(c *Command, v string) error { return c.addKey(job.Field(v)) }},
		{long: "field-separator", short: 't', value: "CHAR",
			help:   `fields end at CHAR, such as \t, not at blanks`,
			detail: `fields end at CHAR, which may be \t, \n or \0, and not at blanks`,
			apply:  (*Command).setSeparator},
		{long: "stable", short: 's',
			help:   "leave lines with equal keys in input order",
			detail: "leave lines with equal keys in input order, instead of comparing them whole",
			apply:  set(func(c *Command) { c.Options.Stable = true })},
	}},
	{"Records of several lines", []option{
		{long: "record-lines", value: "N", since: fourth,
			help:   "each record has N lines, as FASTQ has 4",
			detail: `sort records of N lines each; fields are counted through the whole record, and -t '\n' makes each line a field`,
			apply:  (*Command).setRecordLines},
		{long: "record-start", value: "REGEX", since: fourth,
			help:   "a record starts at each line that matches",
			detail: "sort records that each start at a line that matches REGEX; text above the first match stays on top",
			apply:  storeNonEmpty("--record-start", func(c *Command) *string { return &c.Options.RecordStart })},
		{long: "paragraphs", since: fourth,
			help:   "blank lines separate the records",
			detail: "sort records that blank lines separate, and write one blank line between them",
			apply:  set(func(c *Command) { c.Options.Paragraphs = true })},
	}},
	{"Headers and tables", []option{
		{long: "header", value: "N", implied: "auto", since: first, help: "keep the first line, or the first N, on top", apply: (*Command).setHeader},
		{long: "header-prefix", value: "STR", since: first,
			help:   "keep leading lines that start with STR on top",
			detail: "keep the leading lines that start with STR on top; repeat for several",
			apply:  (*Command).addHeaderPrefix},
		{long: "footer", value: "N", implied: "1", since: second,
			help:   "keep the last record, or last N, at the bottom",
			detail: "keep the last record, or the last N, at the bottom",
			apply:  (*Command).setFooter},
		{long: "footer-prefix", value: "STR", since: second,
			help:   "start the footer at a line that begins with STR",
			detail: "keep the first line that starts with STR, and every line after it, at the bottom",
			apply:  storeNonEmpty("--footer-prefix", func(c *Command) *string { return &c.Options.FooterPrefix })},
		{long: "csv", since: first,
			help:   "sort CSV records, below a header row",
			detail: "sort CSV records by their unquoted cells, below a header row",
			apply:  set(func(c *Command) { c.Options.CSV = true })},
		{long: "jsonl", since: second,
			help:   "sort lines of JSON, as with --by=.user.age",
			detail: "sort lines of JSON, by paths such as --by=.user.age",
			apply:  set(func(c *Command) { c.Options.JSONL = true })},
		{long: "by", value: "NAME[:OPTS]", since: first,
			help:   "like -k, but by column name or JSON path",
			detail: "like -k, but the key is the column that the header calls NAME, or the JSON path NAME",
			apply:  func(c *Command, v string) error { return c.addKey(job.Column(v)) }},
		{long: "quoting", value: "HOW", choices: dialect.QuotingNames, since: second,
			help:   "how CSV is quoted: rfc4180, backslash or none",
			detail: "how CSV cells are quoted",
			apply:  store(func(c *Command) *string { return &c.Options.Quoting })},
		{long: "decimal-mark", value: "MARK", choices: []string{".", ","}, since: first,
			help:   "the decimal mark in a table: a point or a comma",
			detail: "the decimal mark of a table's numbers, for when it cannot be inferred from the file",
			apply:  func(c *Command, v string) error { c.Options.DecimalMark = v[0]; return nil }},
	}},
	{"Logs", []option{
		{long: "log", since: third,
			help:   "sort log entries, even multi-line ones, by time",
			detail: "sort log entries by their timestamps, which are found in each input; lines without one, such as stack traces, stay with the entry above; -u drops duplicate entries",
			apply:  set(func(c *Command) { c.Options.Log = true })},
		{long: "with-filename", since: third,
			help:   "with --log, start each line with its file name",
			detail: "with --log, start each line with the name of its input file and a colon",
			apply:  set(func(c *Command) { c.Options.WithFilename = true })},
		{long: "since", value: "TIME", since: fourth,
			help:   "keep entries from TIME on; -1h is an hour ago",
			detail: "with --log, keep only the entries from TIME on; TIME is in any form that the ordering t reads, or counts back from now, as -1h does",
			apply:  storeNonEmpty("--since", func(c *Command) *string { return &c.Options.Since })},
		{long: "until", value: "TIME", since: fourth,
			help:   "keep entries before TIME; +10m is after --since",
			detail: "with --log, keep only the entries before TIME, which is as for --since, or counts on from --since, as +10m does",
			apply:  storeNonEmpty("--until", func(c *Command) *string { return &c.Options.Until })},
	}},
	{"Resources", []option{
		{long: "batch-size", value: "N", help: "merge no more than N runs or files at once", apply: (*Command).setBatchSize},
		{long: "buffer-size", short: 'S', value: "SIZE",
			help:   "memory to use; by default half of what is free",
			detail: "the memory to use; by default half of what is available",
			apply:  (*Command).setMemory},
		{long: "temporary-directory", short: 'T', value: directoryValue,
			help:   "put temporary files in DIR, not $TMPDIR or /tmp",
			detail: "put temporary files in DIR instead of $TMPDIR or /tmp; repeat to use several directories",
			apply:  func(c *Command, v string) error { c.Options.TempDirs = append(c.Options.TempDirs, v); return nil }},
		{long: "parallel", value: "N", help: "use up to N cores; by default all", apply: (*Command).setParallel},
		{long: "codec", value: "NAME", choices: []string{"auto", "s2", "zstd", "none"}, since: first,
			help:   "temporary file codec: s2, zstd, none or auto",
			detail: "how temporary files are compressed; by default the level adapts to the disk's speed and free space",
			apply:  func(c *Command, v string) error { return c.Options.Codec.UnmarshalText([]byte(v)) }},
		{long: "compress-program", value: programValue,
			help:   "compress temporary files with PROG",
			detail: "compress temporary files with PROG instead of a built-in codec, and decompress them with PROG -d",
			apply:  func(c *Command, v string) error { return setOnce(&c.compressProgram, v, "compress programs") }},
		{short: 'y', value: "N", apply: set(func(*Command) {})}, // accepted and ignored, for old scripts
	}},
	{"Heaps", []option{
		{long: "heap", value: "HEAP", choices: heaps, since: first,
			help:   "sort and merge with smooth, slim or pairing",
			detail: "the heap for both sorting and merging",
			apply:  (*Command).setHeaps},
		{long: "run-heap", value: "HEAP", choices: heaps, since: first, help: "the heap that sorts runs; by default smooth",
			apply: func(c *Command, v string) error { return c.Options.RunHeap.UnmarshalText([]byte(v)) }},
		{long: "merge-heap", value: "HEAP", choices: heaps, since: first, help: "the heap that merges; by default slim",
			apply: func(c *Command, v string) error { return c.Options.MergeHeap.UnmarshalText([]byte(v)) }},
		{long: "no-split", since: first,
			help:   "sort each run with one heap, to compare heaps",
			detail: "sort each run with a single heap instead of splitting it first; this is slower, and is meant for comparing heaps",
			apply:  set(func(c *Command) { c.Options.NoSplit = true })},
	}},
	{"Clusters", []option{
		{long: "cluster", value: "ENGINE", choices: []string{"slurm", "parallel"}, since: second,
			help:   "split the sort into slurm or GNU parallel tasks",
			detail: "split the sort into tasks that run on machines which share the files; -S and --parallel apply to each task, and default to 1G and 1",
			apply:  store(func(c *Command) *string { return &c.Cluster.Engine })},
		{long: "work-dir", value: directoryValue, since: second,
			help:   "keep results in DIR, and resume from there",
			detail: "where the tasks keep their results; the same command resumes from there",
			apply:  storeNonEmpty("--work-dir", func(c *Command) *string { return &c.Cluster.WorkDir })},
		{long: "tasks", value: "N", since: second,
			help:   "the number of tasks; by default 16",
			detail: "the number of tasks that sort, and then of tasks that merge; by default 16",
			apply:  (*Command).setTasks},
		{long: "cluster-arg", value: "ARG", since: second,
			help:   "pass ARG to sbatch or GNU parallel",
			detail: "pass ARG to sbatch or GNU parallel; repeat for several",
			apply:  (*Command).addClusterArg},
		{long: "output-parts", value: directoryValue, since: second,
			help:   "leave the output in DIR, as numbered files",
			detail: "leave the output in DIR, as numbered files that together form the sorted output",
			apply:  storeNonEmpty("--output-parts", func(c *Command) *string { return &c.Cluster.PartsDir })},
	}},
	{"Reports", []option{
		{long: "stats", value: "FORMAT", implied: "text", choices: []string{"text", "json"}, since: first,
			help: "summarize the work, as text or json",
			detail: "summarize the work on standard error; in json, input_bytes is the size of the input after any decompression, " +
				"and bytes is the size of the lines as they were sorted, including the keys added to records",
			apply: store(func(c *Command) *string { return &c.Stats })},
		{long: "progress", value: "WHEN", implied: "always", choices: []string{"auto", "always", "never"}, since: first,
			help:   "show a progress bar: always, never or auto",
			detail: "show a progress bar; auto shows it only on a terminal, after one second",
			apply:  store(func(c *Command) *string { return &c.Progress })},
		{long: "help", help: "show this help", apply: set(func(c *Command) { c.Help = true })},
		{long: "version", help: "show the version", apply: set(func(c *Command) { c.Version = true })},
	}},
}

// allOptions returns the options of all sections as one list.
func allOptions() (all []*option) {
	for _, s := range sections {
		for i := range s.options {
			all = append(all, &s.options[i])
		}
	}
	return all
}
