package main

import (
	"fmt"
	"strings"
)

var variants = []row{
	{"pipe", "smoothsort @random → cat @random | smoothsort"},
	{"one core", "smoothsort @random → taskset 1 smoothsort @random"},
	{"one core, spilling", "smoothsort -S64M @records → taskset 1 smoothsort -S64M @records"},
}

func (b *bench) variants() error {
	b.startTable("variant", "command", "time", "against the usual")
	for _, v := range b.selectRows("variants", variants) {
		baseline, variant, _ := strings.Cut(v.line, " → ")
		r, err := b.measure(baseline, variant)
		if err != nil {
			return err
		}
		b.printRow(v.name, formatCommand(variant), r[1].formatTime(), fmt.Sprintf("%.2f× as long", r[1].timeRatio(r[0])))
	}
	return nil
}

func (b *bench) heaps() error {
	b.startTable("workload", "`--heap=smooth`", "`--heap=slim`", "`--heap=pairing`")
	for _, w := range b.selectRows("heaps", workloads) {
		r, err := b.measure(w.withProgram("smoothsort --heap=smooth"), w.withProgram("smoothsort --heap=slim"), w.withProgram("smoothsort --heap=pairing"))
		if err != nil {
			return err
		}
		b.printRow(w.name, r[0].formatTime(), fmt.Sprintf("%.2f× as long", r[1].timeRatio(r[0])), fmt.Sprintf("%.2f× as long", r[2].timeRatio(r[0])))
	}
	return nil
}
