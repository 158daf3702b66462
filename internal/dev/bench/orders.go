package main

// Each row of orderPipelines compares an option of smoothsort with the pipeline that people write without it.
// The pipelines use mawk, the fastest awk, and any options that make their output the same as smoothsort's.
var orderPipelines = []row{
	{"semver", `sed s/-/~/ @releases | sort -s -k1,1V | sed s/~/-/ → smoothsort -s -k1,1v @releases`},
	{"duration", decorated(`n = split($1, p, /[-:]/); print p[n] + 60*p[n-1] + 3600*p[n-2] + 86400*p[n-3], $0`, "n", "-k1,1D", "@processes")},
	{"length, sources", byLength("@sources")},
	{"length, logs", byLength("@logs")},
	{"length, wide", byLength("@wide")},
	{"last field, sources", byLastField("@sources")},
	{"last field, logs", byLastField("@logs")},
	{"last field, wide", byLastField("@wide")},
	{"aligned table, first column", `sort -s -k1,1n @aligned → smoothsort -s --header --by=id:n @aligned`},
	{"aligned table, after spaces", `sort -s -t '|' -k1.67,1.74n @aligned → smoothsort -s --header --by=amount:n @aligned`},
	{"most frequent, words", mostFrequent("@words")},
	{"most frequent, sources", mostFrequent("@sources")},
	{"most frequent, logs", mostFrequent("@logs")},
	{"most frequent, wide", mostFrequent("@wide")},
	{"most frequent in 16 MiB", `sort -S16M @sources | uniq -c | sort -S16M -s -nr → smoothsort -S16M --most-frequent @sources`},
	{"top ten words", `sort @words | uniq -c | sort -s -nr | head → smoothsort --most-frequent --top=10 @words`},
	{"top ten words by awk", `mawk '{ n[$0]++ } END { for (w in n) printf "%7d %s\n", n[w], w }' @words | sort -nr | head → smoothsort --most-frequent --top=10 @words`},
}

func byLength(input string) string { return decorated("print length($0), $0", "n", "-k1L", input) }

func byLastField(input string) string {
	return decorated(`print NF ? $NF : "", $0`, "", "-k-1b,-1", input)
}

// decorated returns a row in which awk puts a key before each line, and cut takes it off.
func decorated(action, letters, key, input string) string {
	return "mawk '{ " + action + " }' " + input + " | sort -s -t ' ' -k1,1" + letters + " | cut -d ' ' -f2- → smoothsort -s " + key + " " + input
}

func mostFrequent(input string) string {
	return "sort " + input + " | uniq -c | sort -s -nr → smoothsort --most-frequent " + input
}
