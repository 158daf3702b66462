package main

import (
	"fmt"
	"os/exec"
)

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
