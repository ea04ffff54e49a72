package tests

import (
	"bufio"
	"encoding/base64"
	"encoding/json"
	"flag"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"strings"
	"testing"
)

var livePicture = flag.String("live-picture", "", "save a picture of the live page in this PNG file")

// tab is a page in a browser that is driven through the DevTools protocol, on a pair of pipes.
type tab struct {
	*testing.T
	commands *os.File
	replies  *bufio.Reader
	session  string
	count    int
}

func openTab(t *testing.T, address string) *tab {
	browser := findBrowser(t)
	profile, _ := os.MkdirTemp(scratch, "profile")
	browserReads, commands, _ := os.Pipe()
	replies, browserWrites, _ := os.Pipe()
	process := exec.CommandContext(t.Context(), browser, append(browserFlags(profile), "--remote-debugging-pipe", "--no-proxy-server", "--window-size=1280,1700")...)
	process.ExtraFiles = []*os.File{browserReads, browserWrites}
	if err := process.Start(); err != nil {
		t.Fatal(err)
	}
	_, _ = browserReads.Close(), browserWrites.Close()
	t.Cleanup(func() { _, _, _ = commands.Close(), process.Wait(), replies.Close() })
	b := &tab{T: t, commands: commands, replies: bufio.NewReader(replies)}
	target := b.call("Target.createTarget", map[string]any{"url": "about:blank"})["targetId"]
	b.session = b.call("Target.attachToTarget", map[string]any{"targetId": target, "flatten": true})["sessionId"].(string)
	b.call("Runtime.enable", nil)
	b.call("Log.enable", nil)
	b.call("Page.navigate", map[string]any{"url": address})
	return b
}

// call also fails the test on any complaint of the page.
func (b *tab) call(method string, parameters map[string]any) map[string]any {
	b.count++
	command := map[string]any{"id": b.count, "method": method, "params": parameters}
	if b.session != "" {
		command["sessionId"] = b.session
	}
	text, _ := json.Marshal(command)
	_, _ = b.commands.Write(append(text, 0))
	for {
		text, err := b.replies.ReadBytes(0)
		if err != nil {
			b.Fatalf("the browser has gone: %v", err)
		}
		var reply struct {
			ID     int
			Method string
			Result map[string]any
		}
		_ = json.Unmarshal(text[:len(text)-1], &reply)
		if reply.Method == "Runtime.exceptionThrown" || reply.Method == "Log.entryAdded" && !strings.Contains(string(text), "favicon") {
			b.Errorf("the browser complains: %s", text)
		}
		if reply.ID == b.count {
			return reply.Result
		}
	}
}

func (b *tab) evaluate(expression string) string {
	result, _ := b.call("Runtime.evaluate", map[string]any{"expression": expression})["result"].(map[string]any)
	return fmt.Sprint(result["value"])
}

func (b *tab) awaitText(selector, text string) {
	b.Helper()
	awaitCluster(b, selector+" shows "+text, func() bool {
		return strings.Contains(b.evaluate(fmt.Sprintf("document.querySelector(%q)?.textContent", selector)), text)
	})
}

func TestServicePageFollowsAChange(t *testing.T) {
	t.Parallel()
	const markup = `<img src=x onerror="alert(1)">`
	service := startService(t, t.TempDir())
	page := openTab(t, "http://"+service.address)
	page.awaitText("#problems", "none yet")

	mustRequest[servedPlan](t, http.MethodPut, service.problem("charging?timeout=2s&error-bound=5%25"), contentOf(t, "../examples/charging.yaml"))
	page.awaitText("#resources", "transformer")
	first := planOf(t, service.problem("charging"), 1).Assignment[0]
	moves := fmt.Sprintf(`{"constraints": {%q: {"variables": [%q], "default": 0, "values": {".inf": "%v"}}}}`, markup, first.Variable, first.Value)
	mustRequest[servedPlan](t, http.MethodPatch, service.problem("charging"), moves)
	page.awaitText("#moved", first.Variable)
	page.awaitText("#bounds", "upper bound")

	other := fmt.Sprintf("objective: min\ndomains: {d: ['%s']}\nvariables: {a: {domain: d}}", markup)
	mustRequest[servedPlan](t, http.MethodPut, service.problem(url.PathEscape(markup)), other)
	page.awaitText("#problems", markup)
	if *livePicture != "" {
		picture, _ := base64.StdEncoding.DecodeString(page.call("Page.captureScreenshot", nil)["data"].(string))
		saveIn(t, "", *livePicture, string(picture))
	}
	page.evaluate(`document.querySelector("#problems a").click()`)
	page.awaitText("h1", markup)
	page.awaitText("#assignment", markup)
	if images := page.evaluate("document.images.length"); images != "0" {
		t.Errorf("names have become %s images", images)
	}
}
