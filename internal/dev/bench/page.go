//go:build linux

package main

import (
	"bytes"
	"os"
	"regexp"
)

// markedTable finds a table between its markers, and the name of the section that measures it.
func markedTable() *regexp.Regexp {
	return regexp.MustCompile(`(?s)<!-- figures: (\w+) -->\n.*?<!-- end -->`)
}

// markedIn returns the sections whose tables some pages have.
func markedIn(pages []string) (map[string]bool, error) {
	marked := map[string]bool{}
	for _, page := range pages {
		text, err := os.ReadFile(page)
		if err != nil {
			return nil, err
		}
		for _, match := range markedTable().FindAllSubmatch(text, -1) {
			marked[string(match[1])] = true
		}
	}
	return marked, nil
}

// writeTable puts a section's table between its markers, in each page that has them.
func writeTable(pages []string, section, table string) error {
	opening := "<!-- figures: " + section + " -->\n"
	for _, page := range pages {
		text, err := os.ReadFile(page)
		if err != nil {
			return err
		}
		text = markedTable().ReplaceAllFunc(text, func(old []byte) []byte {
			if !bytes.HasPrefix(old, []byte(opening)) {
				return old
			}
			return []byte(opening + table + "<!-- end -->")
		})
		if err := os.WriteFile(page, text, 0o666); err != nil {
			return err
		}
	}
	return nil
}
