package main

import (
	"os"
	"path"
	"strings"
	"testing"
)

func TestReplaceSourceLinks(t *testing.T) {
	isSource := func(name string) bool { return name == "merge/merge.go" }
	for text, want := range map[string]string{
		"see [`merge.go`](../merge/merge.go).":     "see `merge/merge.go`.",
		"[the\nmerger](../merge/merge.go#L3)":      "the\nmerger (`merge/merge.go`)",
		"[keys](keys.md#length), [top](#top)":      "[keys](keys.md#length), [top](#top)",
		"heap.New[int](heap.Slim, heap.Immediate)": "heap.New[int](heap.Slim, heap.Immediate)",
	} {
		if got := replaceSourceLinks(text, "docs", isSource); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestInstalledDocsLinkOnlyToEachOther(t *testing.T) {
	docs, err := installedDocs(os.DirFS("../../.."))
	if err != nil {
		t.Fatal(err)
	}
	links := 0
	for name, text := range docs {
		for _, link := range markdownLink.FindAllStringSubmatch(string(text), -1) {
			target := link[2]
			if path.Ext(name) != ".md" || strings.HasPrefix(target, "https://") {
				continue
			}
			links++
			if docs[path.Join(path.Dir(name), target)] == nil {
				t.Errorf("%s links to %s, which is not installed", name, target)
			}
		}
	}
	if links == 0 {
		t.Error("no link was checked")
	}
}
