package main

import (
	"fmt"
	"os/exec"
	"time"
)

// windows compares the merge of a time window with the whole merge. The logs cover 4.4 hours for every 5 million
// lines, starting at 10:00, and the window is the hundredth of that which starts halfway through.
func (b *bench) windows() error {
	rows := b.selectRows("windows", []row{{"logs", "@logs.traced"}, {"access", "@access.traced"}})
	if len(rows) == 0 {
		return nil
	}
	const logCount, meanStep = 8, 25 * time.Millisecond // as in logsScript and accessScript
	span := time.Duration(b.lines/logCount) * meanStep
	since := time.Date(2024, time.May, 1, 10, 0, 0, 0, time.UTC).Add(span / 2)
	window := fmt.Sprintf("--since=%s --until=+%v ", since.Format(time.RFC3339), span/100)

	b.startTable("windows", "`--log -m`", "with a window of 1%", "**times as fast**", "`--log`", "with the window")
	for _, r := range rows {
		const merge, sort = "smoothsort --log -m ", "smoothsort --log "
		results, err := b.measureCheckingFirst(2, merge+window+r.line, sort+window+r.line, merge+r.line, sort+r.line)
		if err != nil {
			return err
		}
		partMerge, partSort, wholeMerge, wholeSort := results[0], results[1], results[2], results[3]
		b.printRow(r.name, wholeMerge.formatTime(), partMerge.formatTime(), "**"+formatRatio(wholeMerge.timeRatio(partMerge))+"**", wholeSort.formatTime(), partSort.formatTime())
	}
	return nil
}

// logs compares --log with lnav, and with a plain merge that is given the time's position as a key. The plain
// merge gets the logs without their stack traces.
func (b *bench) logs() error {
	rows := b.selectRows("logs", []row{{"logs", "-k1,2t"}, {"access", "-k4,5t"}})
	if len(rows) == 0 {
		return nil
	}
	if _, err := exec.LookPath("lnav"); err != nil {
		fmt.Println("\nThe table of logs is left out, as there is no lnav; install Debian's package lnav.")
		return nil
	}
	b.startTable("logs", "`--log -m`", "`-m` by key, no traces", "**as long**", "`lnav -n`", "**times as fast**", "our peak", "`--log`")
	for _, r := range rows {
		traced := " @" + r.name + ".traced"
		results, err := b.measureCheckingFirst(2, "smoothsort --log -m"+traced, "smoothsort --log"+traced, "smoothsort -m "+r.line+" @"+r.name, "lnav -n"+traced)
		if err != nil {
			return err
		}
		merge, sort, byKey, lnav := results[0], results[1], results[2], results[3]
		b.printRow(r.name, merge.formatTime(), byKey.formatTime(), "**"+formatRatio(merge.timeRatio(byKey))+"**", lnav.formatTime(), "**"+formatRatio(lnav.timeRatio(merge))+"**", merge.formatPeak(), sort.formatTime())
	}
	return nil
}
