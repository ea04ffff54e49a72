// Package report draws the result of a solve or an experiment as one HTML page that needs no network.
//
// A page is its data as JSON, and the scripts in web that draw it. They put names into the page only as text,
// and the page's content security policy lets nothing else run or load.
package report

import (
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"html"
	"io"
	"strings"
)

//go:embed web
var web embed.FS

const skeleton = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src %s; script-src %s%s">
<title>%s</title>
<style>%s</style>
</head>
<body>
<noscript>%[4]s. The rest of this page is drawn by JavaScript.</noscript>
<main></main>
<script type="application/json" id="data">%[6]s</script>
<script>%s</script>
</body>
</html>
`

// writePage writes the page that these scripts, after the common ones, draw from data.
func writePage(w io.Writer, title string, data any, scripts ...string) error {
	return writePageWith(w, "", title, data, scripts...)
}

// writePageWith adds to the page's policy.
func writePageWith(w io.Writer, allowed, title string, data any, scripts ...string) error {
	style, err := join("style.css")
	if err != nil {
		return err
	}
	script, err := join(append([]string{"elements.js", "palette.js", "axes.js", "table.js"}, scripts...)...)
	if err != nil {
		return err
	}
	encoded, err := json.Marshal(data) // which escapes "<", so that no name can end its element
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(w, skeleton, digest(style), digest(script), allowed, html.EscapeString(title), style, encoded, script)
	return err
}

func join(names ...string) (string, error) {
	var text strings.Builder
	for _, name := range names {
		content, err := web.ReadFile("web/" + name)
		if err != nil {
			return "", err
		}
		text.Write(content)
	}
	// A browser drops the carriage returns of a Windows checkout before it checks the digest.
	return strings.ReplaceAll(text.String(), "\r", ""), nil
}

func digest(text string) string {
	sum := sha256.Sum256([]byte(text))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}
