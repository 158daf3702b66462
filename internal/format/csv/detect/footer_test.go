package detect

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/format/csv/dialect"
)

func footerRows(text string) int {
	first, _, _ := strings.Cut(text, "\n")
	tail := Tail{Text: []byte(text), Whole: len(text) <= PreviewSize, LinesBefore: 1}
	rows, _ := tail.FindFooter(dialect.Dialect{Separator: ';'}, strings.Count(first, ";")+1)
	return rows
}

func TestFootersAreDetectedByStructure(t *testing.T) {
	// Spaces stand for line ends.
	for table, want := range map[string]int{
		"a;12 b;7 c;30 Kaikki;49":                                 1,
		"a;120;7 b;45;11 Kaikki;165;18":                           1,
		"a;1.200,50 b;7,25 c;-30,00 Toplam;1.177,75":              1,
		"a;$12;0.5 b;$7;0.7 c;$30;0.3 All;$49;0.5":                1,
		"a;33.3 b;33.4 c;33.2 All;100.0":                          1,
		"a;12 b;7 c;30 Kaikki;49 Keskiarvo;16.3 Tilastokeskus":    3,
		"2021;5 2022;9 2023;4 Keskiarvo;6":                        1,
		"2024-01-02;a;5 2024-01-03;b;9 2024-01-04;c;4 Saldo;;3":   1,
		"a;b;c;d;5 e;f;g;h;9 ;Alku;;; ;Loppu;;;19":                2,
		"a;12 b;7 ab;19 c;30 d;4 cd;34 e;8 f;3 ef;11 Kaikki;64":   1,
		"a;30 b;10 c;20 d;50 e;150 Applications_(total);200":      1,
		"a;1;2;3;4 b;;;;4 c;7;8;9;9  Hinweise 1;Gerundet  b);Neu": 4,
		"a;1 b;5 c;2  1);Gerundet 2);Neu":                         2,

		"1;a;b;c;d 2;e;f;g;h 3;i;j;; ;k;l;;":                 0,
		"Alien;1979;8.5 Heat;1985;8.3 Total_Recall;1990;7.5": 0,
		"Alien;1979 Heat;1985 Total_Recall;1990":             0,
		"a;1;x b;5;y  c;2;z d;9;":                            0,
		"a;1 b;2 c;3":                                        0,
		"a;1;10 b;2;20 c;3;30":                               0,
		"a;1 b;2 c;3 d;6":                                    0,
		"a;5 b;8 c;13":                                       0,
		"a;90000 b;1 c;2 d;90000":                            0,
		"1;a;12 2;b;7 3;c;30 4;d;49 5;e;2":                   0,
		"20;5 21;9 22;4 X;7 MT;1":                            0,
		"70;5 75;9 80;4 85+;7":                               0,
		"a;2020 b;2021 c;2023 d;present":                     0,
		"1;5 other;9 3;4 4;8 5;3 other;7":                    0,
		"2022;1;2;3;4 2023;5;6;7;8 2024;9;;;":                0,
		"a;b;c;d e;f;g;h i;j;k;l m;;;n o;p;q;r s;t;;":        0,
	} {
		if got := footerRows(strings.ReplaceAll(table, " ", "\n") + "\n"); got != want {
			t.Errorf("%s: %d rows, want %d", table, got, want)
		}
	}
}

func TestTotalsAreFoundAtAnySizeAndSeldomByChance(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	const tables = 300
	falsePositives := 0
	for i := range tables {
		var text strings.Builder
		var small, large int
		for row := range []int{4, 10, 50, 1000, 10, 20}[i%6] * (1 + 200*(i%50/49)) {
			s, l := 1+rng.IntN(20), 1+int(1000*rng.ExpFloat64())
			fmt.Fprintf(&text, "place %d;%d;%d\n", row, s, l)
			small, large = small+s, large+l
		}
		falsePositives += min(footerRows(text.String()), 1)
		if rows := footerRows(fmt.Sprintf("%sYhteensä;%d;%d\n", &text, small, large)); rows == 0 {
			t.Errorf("table %d, of %d bytes: its total was missed", i, text.Len())
		}
	}
	if falsePositives > tables/100 {
		t.Errorf("%d of %d clean tables seem to have a footer", falsePositives, tables)
	}
}

func TestATotalIsFoundOnItsLineWhenOnlyTheLastLinesAreSearched(t *testing.T) {
	for _, dataRows := range []int{footerSearchLines - 1, footerSearchLines, footerSearchLines + 1, 3 * footerSearchLines} {
		var text []byte
		sum := 0
		for row := range dataRows {
			n := 1 + row*row%7
			text = fmt.Appendf(text, "a;%d\n", n)
			sum += n
		}
		const headerLines = 1
		tail := Tail{Text: fmt.Appendf(text, "b;%d\n", sum), Whole: true, LinesBefore: headerLines}
		rows, line := tail.FindFooter(dialect.Dialect{Separator: ';'}, 2)
		if wantLine := headerLines + dataRows + 1; rows != 1 || line != wantLine {
			t.Errorf("%d data rows: a footer of %d rows on line %d, want 1 row on line %d", dataRows, rows, line, wantLine)
		}
	}
}

func TestATotalIsFoundInASmallTableOfManyLines(t *testing.T) {
	var mixedSigns strings.Builder // an estimate could not find the sum of these
	sum := 0
	for row := range 2 * footerSearchLines {
		n := row*row%7 - 1
		fmt.Fprintf(&mixedSigns, "a;%d\n", n)
		sum += n
	}
	for name, c := range map[string]struct {
		text string
		want int
	}{
		"negative numbers":     {fmt.Sprintf("%sb;%d\n", &mixedSigns, sum), 1},
		"a near miss":          {fmt.Sprintf("%sb;%d\n", &mixedSigns, sum+1), 0},
		"many blank rows last": {"a;12\nb;7\nc;30\nKaikki;49\n" + strings.Repeat(";\r\n", 2*footerSearchLines), 1},
	} {
		if got := footerRows(c.text); got != c.want {
			t.Errorf("%s: %d rows, want %d", name, got, c.want)
		}
	}
}
