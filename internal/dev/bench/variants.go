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
	b.table("variant", "command", "time", "against the usual")
	for _, v := range b.chosen("variants", variants) {
		usual, variant, _ := strings.Cut(v.line, " → ")
		r, err := b.race(usual, variant)
		if err != nil {
			return err
		}
		b.print(v.name, code(variant), r[1].time(), fmt.Sprintf("%.2f× as long", r[1].over(r[0])))
	}
	return nil
}

func (b *bench) heaps() error {
	b.table("workload", "`--heap=smooth`", "`--heap=slim`", "`--heap=pairing`")
	for _, w := range b.chosen("heaps", workloads) {
		r, err := b.race(w.with("smoothsort --heap=smooth"), w.with("smoothsort --heap=slim"), w.with("smoothsort --heap=pairing"))
		if err != nil {
			return err
		}
		b.print(w.name, r[0].time(), fmt.Sprintf("%.2f× as long", r[1].over(r[0])), fmt.Sprintf("%.2f× as long", r[2].over(r[0])))
	}
	return nil
}
