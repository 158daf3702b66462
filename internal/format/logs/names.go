package logs

import (
	"slices"
	"strings"

	"github.com/smoothsort/smoothsort/internal/format/jsonl"
)

// usualNames are those that loggers give an entry's time, in logfmt or JSON, the surest first. They are
// in lower case, without punctuation.
var usualNames = []string{
	"timestamp", "time", "ts", "realtimetimestamp", "t", "datetime", "asctime", "eventtime", "logtime", "timelocal",
	"timeiso8601", "timemillis", "timeunixnano", "epochsecond", "audit", "date",
}

// rankOf returns the index of a usual name, and for others their number.
func rankOf(name string) int {
	if rank := slices.Index(usualNames, simplify(name)); rank >= 0 {
		return rank
	}
	return len(usualNames)
}

func isUsual(name string) bool { return rankOf(name) < len(usualNames) }

// isTimely reports whether a name says that it is of some time, as EdgeStartTimestamp does.
func isTimely(name string) bool {
	name = simplify(name)
	has := func(part string) bool { return strings.Contains(name, part) }
	return slices.ContainsFunc([]string{"time", "utc", "created", "logged", "when"}, has) || strings.HasSuffix(name, "date")
}

func simplify(name string) string {
	return strings.Map(func(r rune) rune {
		if r > 'z' || !isAlnum(byte(r)) {
			return -1
		}
		return r
	}, strings.ToLower(name))
}

// fractionBeside returns the path to the nanoseconds, for one to whole seconds as log4j and protobuf write them.
func fractionBeside(path jsonl.Path) jsonl.Path {
	switch path.Name() {
	case "epochSecond":
		return path.Sibling("nanoOfSecond")
	case "seconds":
		return path.Sibling("nanos")
	}
	return nil
}
