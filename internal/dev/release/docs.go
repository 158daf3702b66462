package main

import (
	"io/fs"
	"path"
	"regexp"
	"strings"
)

// installedDocs returns the README and the files under docs/, by their paths in the checkout. The source is not
// installed with them, so their links to it are turned into plain text.
func installedDocs(checkout fs.FS) (map[string][]byte, error) {
	docs := map[string][]byte{}
	add := func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			docs[name], err = fs.ReadFile(checkout, name)
		}
		return err
	}
	for _, root := range []string{"README.md", "docs"} {
		if err := fs.WalkDir(checkout, root, add); err != nil {
			return nil, err
		}
	}
	isSource := func(name string) bool {
		_, err := fs.Stat(checkout, name)
		return err == nil && docs[name] == nil
	}
	for name, text := range docs {
		if path.Ext(name) == ".md" {
			docs[name] = []byte(replaceSourceLinks(string(text), path.Dir(name), isSource))
		}
	}
	return docs, nil
}

// markdownLink matches [label](target#anchor). Its groups are the label and the target.
var markdownLink = regexp.MustCompile(`\[([^\[\]]+)\]\(([^()\s#]+)[^()\s]*\)`)

// replaceSourceLinks replaces each link to a source file with its label and the file's path in the checkout. dir is the
// directory of the page that text is from.
func replaceSourceLinks(text, dir string, isSource func(name string) bool) string {
	return markdownLink.ReplaceAllStringFunc(text, func(link string) string {
		groups := markdownLink.FindStringSubmatch(link)
		label, target := groups[1], path.Join(dir, groups[2])
		switch {
		case !isSource(target):
			return link
		case strings.HasSuffix("/"+target, "/"+strings.Trim(label, "`")): // the label is the file's name
			return "`" + target + "`"
		}
		return label + " (`" + target + "`)"
	})
}
