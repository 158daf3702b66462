package logs

import (
	"slices"
	"strings"
)

// standardNames are the names that loggers give an entry's time in logfmt or JSON, the most
// reliable first. They are written as normalizeName returns them.
var standardNames = []string{
	"timestamp", "time", "ts", "realtimetimestamp", "t", "datetime", "asctime", "eventtime", "logtime", "timelocal",
	"timeiso8601", "timemillis", "timeunixnano", "epochsecond", "audit", "date",
}

// nameRank returns the index of name in standardNames, or len(standardNames) if it is not there.
func nameRank(name string) int {
	if rank := slices.Index(standardNames, normalizeName(name)); rank >= 0 {
		return rank
	}
	return len(standardNames)
}

func isStandardName(name string) bool { return nameRank(name) < len(standardNames) }

// suggestsTime reports whether name seems to be that of a time, as EdgeStartTimestamp does.
func suggestsTime(name string) bool {
	name = normalizeName(name)
	has := func(part string) bool { return strings.Contains(name, part) }
	return slices.ContainsFunc([]string{"time", "utc", "created", "logged", "when"}, has) || strings.HasSuffix(name, "date")
}

// normalizeName returns name in lower case, with only its ASCII letters and digits.
func normalizeName(name string) string {
	return strings.Map(func(r rune) rune {
		if r > 'z' || !isAlnum(byte(r)) {
			return -1
		}
		return r
	}, strings.ToLower(name))
}
