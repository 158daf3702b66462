package logs

import (
	"slices"
	"strings"

	"github.com/smoothsort/smoothsort/internal/format/jsonl"
)

// standardNames are those that loggers give an entry's time, in logfmt or JSON, the surest first. They are
// in lower case, without punctuation.
var standardNames = []string{
	"timestamp", "time", "ts", "realtimetimestamp", "t", "datetime", "asctime", "eventtime", "logtime", "timelocal",
	"timeiso8601", "timemillis", "timeunixnano", "epochsecond", "audit", "date",
}

// nameRank returns the index of a usual name, and for others their number.
func nameRank(name string) int {
	if rank := slices.Index(standardNames, normalizeName(name)); rank >= 0 {
		return rank
	}
	return len(standardNames)
}

func isStandardName(name string) bool { return nameRank(name) < len(standardNames) }

// suggestsTime reports whether a name says that it is of some time, as EdgeStartTimestamp does.
func suggestsTime(name string) bool {
	name = normalizeName(name)
	has := func(part string) bool { return strings.Contains(name, part) }
	return slices.ContainsFunc([]string{"time", "utc", "created", "logged", "when"}, has) || strings.HasSuffix(name, "date")
}

func normalizeName(name string) string {
	return strings.Map(func(r rune) rune {
		if r > 'z' || !isAlnum(byte(r)) {
			return -1
		}
		return r
	}, strings.ToLower(name))
}

// nanosPathFor returns the path to the nanoseconds, for one to whole seconds as log4j and protobuf write them.
func nanosPathFor(path jsonl.Path) jsonl.Path {
	switch path.Name() {
	case "epochSecond":
		return path.Sibling("nanoOfSecond")
	case "seconds":
		return path.Sibling("nanos")
	}
	return nil
}
