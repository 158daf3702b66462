package main

import (
	"fmt"
	"os/exec"
)

// A multilineJob compares a sort of records of several lines with the pipeline that flattens them first.
type multilineJob struct {
	name, theirs, options string
	seqkit                string // the arguments for seqkit sort, or empty if it cannot do the job
}

// fastqByName sorts reads by their names. memory is empty, or an option such as -S32M for both sides.
func fastqByName(name, memory, input string) multilineJob {
	theirs := fmt.Sprintf(`sh -c 'paste - - - - <"$0"' %s | sort %s | tr '\t' '\n'`, input, memory)
	job := multilineJob{name: name, theirs: theirs, options: memory + " --record-lines=4 " + input}
	if memory == "" { // seqkit sorts FASTQ only in memory
		job.seqkit = "--by-name " + input
	}
	return job
}

var multilineJobs = []multilineJob{
	fastqByName("FASTQ", "", "@reads"),
	fastqByName("FASTQ in 32 MiB", "-S32M", "@reads"),
	fastqByName("FASTQ, short reads", "", "@shortreads"),
	fastqByName("FASTQ, short reads in 32 MiB", "-S32M", "@shortreads"),
	{
		name:    "FASTQ by sequence",
		theirs:  `sh -c 'paste - - - - <"$0"' @reads | sort -t \t -k2,2 | tr '\t' '\n'`,
		options: `--record-lines=4 -t '\n' -k2,2 @reads`,
		seqkit:  "--by-seq @reads",
	},
	{
		name:    "FASTA",
		theirs:  `mawk '{ printf "%s%s", NR == 1 ? "" : /^>/ ? "\n" : "\t", $0 } END { print "" }' @proteins | sort | tr '\t' '\n'`,
		options: "--record-start=^> @proteins",
		seqkit:  "--by-name @proteins",
	},
	{
		name: "stanzas by a pattern",
		theirs: `mawk -v RS= '{ match($0, /\nSize: [0-9]+/); size = substr($0, RSTART + 7, RLENGTH - 7); gsub(/\n/, "\t"); print size, $0 }' @stanzas | ` +
			`sort -s -k1,1n | cut -d ' ' -f2- | sed $!G | tr '\t' '\n'`,
		options: `--paragraphs -s '-k/^Size: (.*)/n' @stanzas`,
	},
}

// multiline prints the table of multilineJobs.
func (b *bench) multiline() error {
	b.startTable("multiline", "the pipeline", "smoothsort", "**ratio**", "seqkit sort", "its ratio")
	_, noSeqkit := exec.LookPath("seqkit")
	for _, job := range multilineJobs {
		if len(b.selectRows("multiline", []row{{job.name, job.options}})) == 0 {
			continue
		}
		commands := []string{"smoothsort " + job.options, job.theirs}
		if noSeqkit == nil && job.seqkit != "" { // its output is not checked, since it breaks ties and wraps lines in its own way
			commands = append(commands, "seqkit 'sort' --quiet "+job.seqkit) // unquoted, sort would stand for GNU sort
		}
		results, err := b.measureCheckingFirst(2, commands...)
		if err != nil {
			return err
		}
		now, theirs := results[0], results[1]
		seqkitTime, seqkitRatio := "", ""
		if len(results) > 2 {
			seqkitTime, seqkitRatio = results[2].formatTime(), formatRatio(results[2].timeRatio(now))
		}
		b.printRow(job.name, theirs.formatTime(), now.formatTime(), "**"+formatRatio(theirs.timeRatio(now))+"**", seqkitTime, seqkitRatio)
	}
	return nil
}

// Each row of patternPipelines compares a key by pattern with a pipeline in which sed copies that key to the
// start of each line.
var patternPipelines = []row{
	{"a number after its name", bySed(`.*took=([0-9]+)`, "n", `/took=(\d+)/`)},
	{"a number before its unit", bySed(`.*=([0-9]+)ms`, "nr", `/(\d+)ms/`)},
	{"the path", bySed(`[^"]*"GET ([^ ]+)`, "", `/"GET (\S+)/`)},
	{"the size", bySed(`[^"]*"[^"]*" [0-9]{3} ([0-9]+)`, "n", `/" \d{3} (\d+)/`)},
	{"a repeated group", bySed(`(([0-9]+\.){3}[0-9]+)`, "V", `/(?:\d+\.){3}\d+/`)},
}

// bySed returns a row for the log of requests. forSed must match from the start of a line to the end of the key,
// which is its first group.
func bySed(forSed, letters, pattern string) string {
	theirs := fmt.Sprintf(`sed -E 's/^%s/\1 &/' @requests | sort -s -t ' ' -k1,1%s | cut -d ' ' -f2-`, forSed, letters)
	return theirs + " → smoothsort -s '-k" + pattern + letters + "' @requests"
}

// readsScript writes a FASTQ file of reads of the given length, with names in the style of Illumina's. There is
// one read for every five lines that were asked for.
func readsScript(length int) string {
	return fmt.Sprintf(`awk -v lines="$COUNT" -v seed="$SEED" -v size=%d 'BEGIN {
	srand(seed)
	for (i = 0; i < 20000; i++) {
		bases = qualities = ""
		for (j = 0; j < 100; j++) {
			bases = bases substr("ACGT", 1 + int(rand() * 4), 1)
			qualities = qualities substr("IIIIIIHHGGFFEDCBA@?>=<;:+#", 1 + int(rand() * rand() * 26), 1)
		}
		genome = genome bases
		scores = scores qualities
	}
	for (i = 0; i < lines / 5; i++)
		printf "@A00123:45:HXKLMDSXX:%%d:%%d:%%d:%%d 1:N:0:%%d\n%%s\n+\n%%s\n", 1 + rand() * 4, 1101 + rand() * 500, 1000 + rand() * 30000, 1000 + rand() * 36000, i,
			substr(genome, 1 + int(rand() * 1999000), size), substr(scores, 1 + int(rand() * 1999000), size)
}'`, length)
}

// proteinsScript writes a FASTA file whose sequences have up to 2,000 letters, in lines of 60.
const proteinsScript = `awk -v lines="$COUNT" -v seed="$SEED" '{ prose[NR] = $0 } END {
	srand(seed)
	for (i = 0; i < 100000; i++)
		letters = letters substr("ACDEFGHIKLMNPQRSTVWY", 1 + int(rand() * 20), 1)
	for (i = 0; i < lines / 10; i++) {
		printf ">sp|P%08d.%d %s\n", rand() * 1e8, i, prose[1 + int(rand() * NR)]
		for (left = 50 + int(rand() * rand() * 1950); left > 0; left -= 60)
			print substr(letters, 1 + int(rand() * 99000), left < 60 ? left : 60)
	}
}' "$1"`

// stanzasScript writes a list of packages in the style of Debian's.
const stanzasScript = `awk -v lines="$COUNT" -v seed="$SEED" '{ prose[NR] = $0 } END {
	srand(seed)
	for (i = 0; i < lines / 10; i++) {
		printf "%sPackage: lib%d\nVersion: %d.%d-1\nInstalled-Size: %d\n", i ? "\n" : "", rand() * 1e8, rand() * 10, rand() * 30, rand() * 1e5
		printf "Description: %s\n", prose[1 + int(rand() * NR)]
		for (n = int(rand() * 8); n > 0; n--)
			print " " prose[1 + int(rand() * NR)]
		printf "Size: %d\nSection: libs\n", rand() * 1e7
	}
}' "$1"`

// requestsScript joins the first two access logs, and adds the time that each request took.
const requestsScript = `cat "$1" "${1%/*}/2" | awk -v seed="$SEED" 'BEGIN { srand(seed) } { printf "%s took=%dms cache=%s\n", $0, exp(rand() * 9), rand() < 0.8 ? "hit" : "miss" }'`
