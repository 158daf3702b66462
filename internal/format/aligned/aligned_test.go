package aligned

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func detectIn(text string, knownNames ...string) (*Table, [][]byte) {
	lines := bytes.Split([]byte(strings.Trim(text, "\n")), []byte("\n"))
	return Detect(lines[0], lines[1:], knownNames), lines[1:]
}

// describe returns the cells of a line with a | between them. A cell that is only a guess ends with a question mark.
func describe(t *Table, line []byte) string {
	var cells []string
	for i := range t.columns {
		start, end, certain := t.Cell(line, i)
		cells = append(cells, string(line[start:end]))
		if !certain {
			cells[i] += "?"
		}
	}
	return strings.Join(cells, "|")
}

func TestTablesOfEachKind(t *testing.T) {
	for _, c := range []struct{ name, text, want string }{
		{"empty cells, spaces and a character of three bytes", `
CONTAINER ID   COMMAND        STATUS       PORTS    NAMES
a1b2c3d4e5f6   "run  it…"     Up 2 hours   80/tcp   web
0f9e8d7c6b5a   "redis"        Created               cache`, `
CONTAINER ID|COMMAND|STATUS|PORTS|NAMES
a1b2c3d4e5f6|"run  it…"|Up 2 hours|80/tcp|web
0f9e8d7c6b5a|"redis"|Created||cache`},
		{"aligned to the right, with columns one space apart", `
COMMAND   PID TID USER   FD   TYPE DEVICE NODE NAME
init        1     root  cwd    DIR  254,0    2 /
web one 12345   7  www   3uW  IPv4         TCP *:80 (LISTEN) now
init        1     root NOFD                    /proc/1/fd`, `
COMMAND|PID|TID|USER|FD|TYPE|DEVICE|NODE|NAME
init|1||root|cwd|DIR|254,0|2|/
web one|12345|7|www|3uW|IPv4||TCP|*:80 (LISTEN) now
init|1||root|NOFD||||/proc/1/fd`},
		{"numbers that are too wide push their row", `
USER  PID   VSZ  RSS TTY COMMAND
root    1  6391  134 ?   init splash
al     22 17055620 275764 ? web -x`, `
USER|PID|VSZ|RSS|TTY|COMMAND
root|1|6391|134|?|init splash
al|22|17055620|275764|?|web -x`},
		{"several words aligned to the right, and a pushed cell after them", `
  PID             STARTED   VSZ TTY CMD
    1 Thu Dec  3 11:04:01   639 ?   init
  123 Thu Dec 31 11:04:01 17055621 ? web`, `
PID|STARTED|VSZ|TTY|CMD
1|Thu Dec  3 11:04:01|639|?|init
123|Thu Dec 31 11:04:01|17055621|?|web`},
		{"labels without a name", `
       total   used
Mem:    2468    407
Swap:      0`, `
|total|used
Mem:|2468|407
Swap:|0|`},
		{"an empty cell and a space that offset each other", `
NAME  CITY      NOTE
bob   New York
al    Rome      x`, `
NAME|CITY|NOTE
bob|New York|
al|Rome|x`},
		{"padded by display width", `
NAME        NOTE  N
東京 大学         1
Rome        a b   2`, `
NAME|NOTE|N
東京 大学||1
Rome|a b|2`},
		{"padded by bytes", `
NAME        NOTE  N
ééé ö         1
Rome        a b   2`, `
NAME|NOTE|N
ééé ö||1
Rome|a b|2`},
		{"a row that was typed without padding", `
name    age
alice   30
bob 25`, `
name|age
alice|30
bob|25`},
		{"rows in other widths", `
NAME   AGE   N
database   2 d   1
a   3 h   2`, `
NAME|AGE|N
database|2 d|1
a|3 h|2`},
		{"names with spaces above short cells", `
NAME   RESTARTS     AGE   NODE     NOMINATED NODE   READINESS GATES
web    3 (2d ago)   9d    node-2   <none>           <none>`, `
NAME|RESTARTS|AGE|NODE|NOMINATED NODE|READINESS GATES
web|3 (2d ago)|9d|node-2|<none>|<none>`},
		{"cells that end before their names do", `
Filesystem      Size Capacity iused  %iused  Mounted on
devfs          199Ki   100%     690   100%   /dev
/dev/disk3s5   460Gi    32%    1203     0%   /
map auto_home    0Bi   100%       0   100%   /home`, `
Filesystem|Size|Capacity|iused|%iused|Mounted on
devfs|199Ki|100%|690|100%|/dev
/dev/disk3s5|460Gi|32%|1203|0%|/
map auto_home|0Bi|100%|0|100%|/home`},
		{"a marker in the margin", `
  UNIT          LOAD   DESCRIPTION
  cron.service  loaded Runs jobs
● nginx.service failed A web server`, `
UNIT|LOAD|DESCRIPTION
cron.service|loaded|Runs jobs
nginx.service|failed|A web server`},
		{"row numbers before cells with spaces", `
              when  n
0 2024-03-01 10:00  5
1 2024-01-01 09:00  7`, `
|when|n
0|2024-03-01 10:00|5
1|2024-01-01 09:00|7`},
		{"spaces in a left-aligned and then a right-aligned column", `
LAST                PASSED
Mon 06:25 UTC 5h 12min ago
Mon 05:00 UTC   1 week ago`, `
LAST|PASSED
Mon 06:25 UTC|5h 12min ago
Mon 05:00 UTC|1 week ago`},
		{"nothing shows where such columns are divided", `
LAST                PASSED
Mon 06:25 UTC 5h 12min ago`, `
LAST|PASSED
Mon 06:25 UTC 5h?|12min ago?`},
		{"a pushed row with spaces", `
A    B   C
x y  p   z
longer a b c`, `
A|B|C
x y|p|z
longer?|a?|b c?`},
	} {
		table, lines := detectIn(c.text)
		got := "\n" + string(bytes.Join(table.Names(), []byte("|")))
		for _, line := range lines {
			got += "\n" + describe(table, line)
		}
		if got != c.want {
			t.Errorf("%s: got%s\nwant%s", c.name, got, c.want)
		}
	}
}

func TestATableWithoutPaddingIsNotAligned(t *testing.T) {
	if table, _ := detectIn("k v\na b\nc d e"); table != nil {
		t.Errorf("got the columns %q", table.Names())
	}
}

func TestKnownNamesAreJoinedWithoutAnyRow(t *testing.T) {
	table, _ := detectIn("NAME  CPU %  MEM USAGE / LIMIT", "mem usage / limit", "NAME  CPU")
	if got := string(bytes.Join(table.Names(), []byte("|"))); got != "NAME|CPU|%|MEM USAGE / LIMIT" {
		t.Errorf("got %s", got)
	}
}

func TestALateRowMayHaveEmptyCellsAndSpacesThatOffsetEachOther(t *testing.T) {
	table, _ := detectIn("CMD   PID  DEVICE  NODE  NAME\ninit    1   254,0     2  /")
	if got := describe(table, []byte("init    1                /proc (no access)")); got != "init|1|||/proc (no access)" {
		t.Errorf("got %s", got)
	}
}

func TestAKnownNameIsNotJoinedToAnUnusedColumn(t *testing.T) {
	table, _ := detectIn("Package    Version Location\ncache      8.3", "version")
	if got := describe(table, []byte("web        1.0     /home")); got != "web|1.0|/home" {
		t.Errorf("got %s", got)
	}
}

func TestTheMeasureOfALateRowIsFound(t *testing.T) {
	table, _ := detectIn("NAME        NOTE  N\nNew York    a b   2")
	for _, line := range []string{"東京 大学         1", "東京 大学             1", "東 学           1"} {
		if got := describe(table, []byte(line)); !strings.HasSuffix(got, "学||1") {
			t.Errorf("%s: got %s", line, got)
		}
	}
}

// A randomColumn describes one column of a random table.
type randomColumn struct {
	width             int
	right             bool
	spaces, mayBeGone bool
}

func (c *randomColumn) cell(rng *rand.Rand) string {
	if c.mayBeGone && rng.IntN(3) == 0 {
		return ""
	}
	words := make([]string, 1)
	if c.spaces {
		words = make([]string, 1+rng.IntN(3))
	}
	for i := range words {
		words[i] = string([]rune("abcdefgh…")[rng.IntN(9):])
	}
	return strings.Join(words, " ")
}

// randomTable returns 40 rows of cells below a header, and their lines. If fitted is true, each column is as wide as
// its widest cell, and cells may be empty or have spaces. Otherwise each cell is one word, which may be too wide.
func randomTable(rng *rand.Rand, fitted bool) (rows [][]string, lines [][]byte) {
	columns := make([]randomColumn, 2+rng.IntN(6))
	rows = make([][]string, 41)
	for i := range columns {
		c := &columns[i]
		*c = randomColumn{width: 7 + rng.IntN(3), right: rng.IntN(3) == 0, spaces: fitted && rng.IntN(3) == 0, mayBeGone: fitted && i > 0 && rng.IntN(3) == 0}
		rows[0] = append(rows[0], "NAME"[rng.IntN(4):]+fmt.Sprint(i))
		for r := 1; r < len(rows); r++ {
			rows[r] = append(rows[r], c.cell(rng))
			if fitted {
				c.width = max(c.width, len([]rune(rows[r][i])))
			}
		}
	}
	gap := strings.Repeat(" ", 1+rng.IntN(3))
	for _, row := range rows {
		padded := slices.Clone(row)
		for i, c := range columns {
			if c.right {
				padded[i] = fmt.Sprintf("%*s", c.width, row[i])
			} else {
				padded[i] = fmt.Sprintf("%-*s", c.width, row[i])
			}
		}
		lines = append(lines, []byte(strings.Join(padded, gap)))
	}
	return rows, lines
}

func TestRandomTablesAreReadAsTheyWereWritten(t *testing.T) {
	for seed := range uint64(1000) {
		rows, lines := randomTable(rand.New(rand.NewPCG(seed, 0)), seed%2 == 0)
		table := Detect(lines[0], lines[1:], rows[0])
		for i := 1; i < len(rows); i++ {
			want, whole := strings.Join(rows[i], "|"), bytes.Join(table.Cells(lines[i]), []byte("|"))
			if got := describe(table, lines[i]); got != want || string(whole) != want {
				t.Fatalf("seed %d: row %d is read as %s and %s in\n%s", seed, i, got, whole, bytes.Join(lines, []byte("\n")))
			}
		}
	}
}

// Whatever the text is, the cells of a row are in order, and together have all its words but a marker.
func FuzzCells(f *testing.F) {
	f.Add("A B  C\nx y  z\n  é\tq", "A B")
	f.Add("   a  b\nr  1  2\n", "")
	f.Add("A  B\n"+strings.Repeat("x ", 600), "b")
	f.Fuzz(func(t *testing.T, text, knownName string) {
		table, lines := detectIn(text, knownName)
		if table == nil {
			return
		}
		words := func(text []byte) [][]byte {
			return bytes.FieldsFunc(text, func(r rune) bool { return r == ' ' || r == '\t' || r == '\r' })
		}
		for _, line := range lines {
			cells := table.Cells(line)
			got, want := words(bytes.Join(cells, []byte(" "))), words(line)
			if len(got) > len(want) || !slices.EqualFunc(got, want[len(want)-len(got):], bytes.Equal) || len(got) == 0 && len(want) > 1 {
				t.Errorf("%q has the cells %q", line, cells)
			}
			for i := range table.columns {
				if start, end, _ := table.Cell(line, i); start < 0 || start > end || end > len(line) {
					t.Errorf("cell %d of %q is at %d to %d", i, line, start, end)
				}
			}
		}
	})
}
