package service

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/internal/algorithms"
	"github.com/adopt/adopt/internal/cli/report"
)

const pair = `
objective: min
domains: {d: {values: [0, 1, 2]}}
variables: {a: {domain: d}, b: {domain: d}}
constraints:
  apart: {function: 0 if a != b else float('inf')}
  low: {function: 3 * a + b}
  load: {type: sum, terms: {a: 1, b: 1}, at_most: 3}
`

// endless is a query under which a solve soon has an assignment, and does not end.
const endless = "?algorithm=dsa&param=rounds=1000000000"

// caller checks each answer against the OpenAPI file.
type caller struct {
	*testing.T
	*Service
	spec map[string]any
}

func start(t *testing.T, data string) caller {
	t.Helper()
	s, err := Start(t.Context(), Options{
		Listen: "127.0.0.1:0", Data: data, Settings: config.Default(), MaxSolves: 2, Algorithms: algorithms.BuiltIn(), Page: report.Live{},
	})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = s.Close() })
	c := caller{T: t, Service: s}
	if err := yaml.Unmarshal(openAPI, &c.spec); err != nil {
		t.Fatal(err)
	}
	return c
}

// open takes a path, or without a leading slash one under /v1/problems, and headers as names and values in turn.
func (c caller) open(method, path, body string, headers ...string) *http.Response {
	c.Helper()
	if !strings.HasPrefix(path, "/") {
		path = "/v1/problems/" + path
	}
	request, err := http.NewRequestWithContext(c.Context(), method, "http://"+c.Address()+path, strings.NewReader(body))
	if err != nil {
		c.Fatal(err)
	}
	for header := range slices.Chunk(headers, 2) {
		request.Header.Set(header[0], header[1])
	}
	request.Host = request.Header.Get("Host")
	response, err := (&http.Client{Transport: &http.Transport{DisableKeepAlives: true}, Timeout: time.Minute}).Do(request)
	if err != nil {
		c.Fatal(err)
	}
	return response
}

// want returns the body.
func (c caller) want(status int, method, path, body string, headers ...string) string {
	c.Helper()
	response := c.open(method, path, body, headers...)
	defer func() { _ = response.Body.Close() }()
	text, err := io.ReadAll(response.Body)
	if err != nil || response.StatusCode != status {
		c.Fatalf("%s %.80s gives %s, want %d: %s (%v)", method, path, response.Status, status, text, err)
	}
	if status != http.StatusForbidden { // which any route may give
		c.checkAnswer(response, text)
	}
	return string(text)
}

func (c caller) plan(path string) *plan {
	c.Helper()
	return decodePlan([]byte(c.want(http.StatusOK, http.MethodGet, path, "")))
}

func (c caller) await(name string, holds func(state) bool) {
	c.Helper()
	p, err := c.find(name)
	if err == nil {
		_, err = p.state.Await(c.Context(), holds)
	}
	if err != nil {
		c.Fatal(err)
	}
}

// at follows keys and references through the OpenAPI file, and returns nil if they lead nowhere.
func (c caller) at(from map[string]any, keys ...string) map[string]any {
	for _, key := range keys {
		from, _ = from[key].(map[string]any)
		if reference, ok := from["$ref"].(string); ok {
			from = c.at(c.spec, strings.Split(reference, "/")[1:]...)
		}
	}
	return from
}

func (c caller) checkAnswer(response *http.Response, text []byte) {
	c.Helper()
	segments := strings.Split(response.Request.URL.EscapedPath(), "/")
	if len(segments) > 3 {
		segments[3] = "{name}"
	}
	route := fmt.Sprint(response.Request.Method, " ", strings.Join(segments, "/"), " ", response.StatusCode)
	described := c.at(c.spec, "paths", strings.Join(segments, "/"), strings.ToLower(response.Request.Method), "responses", strconv.Itoa(response.StatusCode))
	mediaType, _, _ := strings.Cut(response.Header.Get("Content-Type"), ";")
	if described == nil || len(text) > 0 && c.at(described, "content", mediaType) == nil {
		c.Fatalf("the OpenAPI file lacks %s as %s", route, mediaType)
	}
	schema := c.at(described, "content", mediaType, "schema")
	if schema == nil {
		return
	}
	var fields map[string]any
	if err := json.Unmarshal(text, &fields); err != nil {
		c.Fatal(err)
	}
	for name := range fields {
		if c.at(schema, "properties", name) == nil {
			c.Errorf("the OpenAPI file lacks the field %q of %s", name, route)
		}
	}
	for _, name := range schema["required"].([]any) {
		if _, has := fields[name.(string)]; !has {
			c.Errorf("%s lacks the field %q", route, name)
		}
	}
}
