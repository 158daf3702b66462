package fieldnames

// In this file, "Options." stands for whichever struct is given to Translator.

// counterparts says what the library has in place of each flag that a message may mention. An entry with
// a value takes precedence over the entry for the flag alone.
var counterparts = map[string]string{
	"-c": "Check",
	"-m": "Merge",

	"-k":                    "a Field key",
	"--by":                  "a Column key",
	"-t":                    "Options.Separator",
	"--sort":                "Options.Ordering",
	"--missing":             "Options.Missing",
	"--date-order":          "Options.DateOrder",
	"--time-format":         "Options.TimeFormat",
	"--time-zone":           "Options.TimeZone",
	"--time-zone=GLOB=ZONE": "Options.InputZones",
	"--order-file":          "Options.OrderList",
	"--random-source":       "Options.RandomSalt",

	"-u":                   "Options.Unique",
	"--count":              "Options.Count",
	"--count=NAME":         "Options.CountName",
	"--most-frequent":      "Options.MostFrequent",
	"--most-frequent=NAME": "Options.CountName",
	"--top":                "Options.Top",
	"--debug":              "Options.Debug",

	"--group-by":      "Options.GroupBy",
	"--keep":          "Options.KeepLast",
	"--keep=last":     "Options.KeepLast",
	"--keep=repeated": "Options.KeepRepeated",
	"--keep=single":   "Options.KeepSingle",
	"--except":        "Options.Except",
	"--intersect":     "Options.Intersect",
	"--input-order":   "Options.InputOrder",
	"--shuffle":       "Options.Shuffle",
	"--seed":          "Options.Seed",

	"-z":              "Options.ZeroTerminated",
	"--record-lines":  "Options.RecordLines",
	"--record-start":  "Options.RecordStart",
	"--paragraphs":    "Options.Paragraphs",
	"--header":        "Options.Header",
	"--header=0":      "Options.Header = None",
	"--footer":        "Options.Footer",
	"--footer=0":      "Options.Footer = None",
	"--csv":           "Options.CSV",
	"--jsonl":         "Options.JSONL",
	"--log":           "Options.Log",
	"--with-filename": "Options.WithFilename",
	"--since":         "Options.Since",
	"--until":         "Options.Until",
	"--quoting":       "Options.Quoting",
	"--decimal-mark":  "Options.DecimalMark",
	"--encoding":      "Options.Encoding",
	"--no-decompress": "Options.Decompress = false",

	"-S":           "Options.Memory",
	"-T":           "Options.TempDirs",
	"--codec=zstd": "codec.Zstd as Options.Codec",
}

// rewordings has the phrases that would be wrong or clumsy if only their flags were replaced.
var rewordings = []struct{ command, library string }{
	{"leave out -m", "use Sort instead of Merge"},
	{"-u, like --keep=first,", "Options.Unique"},
	{"invalid --time-zone", "Options.InputZones has the invalid element"},
	{"of --time-zone matches", "in Options.InputZones matches"},
	{"the --order-file", "Options.OrderList"},

	// A colon after these flags would make them look like file names.
	{"--record-start: ", "Options.RecordStart: "},
	{"before --since: ", "before Options.Since: "},
}

// otherPrograms has the phrases whose flags belong to other programs, and so must stay. The last is from
// the message "compress program 'gzip' -d terminated abnormally".
var otherPrograms = []string{"jq -c", "touch -d", "ulimit -d", "ulimit -v", "dmesg --time-format=iso", "-d terminated"}
