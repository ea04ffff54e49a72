package web

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/adopt/adopt/internal/problem/formats/limits"
	"github.com/adopt/adopt/internal/problem/model"
)

// The media types.
const (
	JSON = "application/json"
	YAML = "application/yaml"
)

// A reader has writePatience for each writeChunk of an answer. Slower ones would keep it in memory for long.
const writePatience, writeChunk = 10 * time.Second, 64 << 10

// Error is a refusal with its HTTP status.
type Error struct {
	Status int
	Cause  string
}

func (e *Error) Error() string { return e.Cause }

// Errorf returns an *Error.
func Errorf(status int, format string, arguments ...any) error {
	return &Error{status, fmt.Sprintf(format, arguments...)}
}

// Handler returns an error only if it has not begun to answer.
type Handler func(http.ResponseWriter, *http.Request) error

// Route is a pattern of http.ServeMux, with a method.
type Route struct {
	Pattern string
	Handler Handler
}

// Mux answers a path or method that no route has in the same form as any other refusal.
func Mux(routes []Route) http.Handler {
	mux, methods := http.NewServeMux(), map[string][]string{}
	for _, route := range routes {
		method, path, _ := strings.Cut(route.Pattern, " ")
		methods[path] = append(methods[path], method)
		mux.HandleFunc(route.Pattern, func(w http.ResponseWriter, r *http.Request) {
			if err := route.Handler(w, r); err != nil {
				Fail(w, err)
			}
		})
	}
	for path, allowed := range methods {
		mux.HandleFunc(path, func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Allow", strings.Join(allowed, ", "))
			Fail(w, Errorf(http.StatusMethodNotAllowed, "this route takes %s, not %.20s", strings.Join(allowed, ", "), r.Method))
		})
	}
	mux.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) {
		Fail(w, Errorf(http.StatusNotFound, "there is no route %.80q", r.URL.Path))
	})
	return mux
}

// Fail answers {"error": "..."}.
func Fail(w http.ResponseWriter, err error) {
	status := http.StatusInternalServerError
	if _, bad := errors.AsType[*model.InputError](err); bad {
		status = http.StatusBadRequest
	}
	if errors.Is(err, limits.ErrExceeded) {
		status = http.StatusRequestEntityTooLarge
	}
	if refusal, ok := errors.AsType[*Error](err); ok {
		status = refusal.Status
	}
	if status == http.StatusTooManyRequests || status == http.StatusServiceUnavailable {
		w.Header().Set("Retry-After", "1")
	}
	text, _ := json.Marshal(map[string]string{"error": err.Error()})
	w.Header().Set("Content-Type", JSON)
	w.WriteHeader(status)
	_ = Write(w, append(text, '\n'))
}

// Answer sends a value as JSON.
func Answer(w http.ResponseWriter, value any) error {
	text, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return Send(w, JSON, append(text, '\n'))
}

// Send answers with a body. It returns nil, since a reader that has gone cannot be told.
func Send(w http.ResponseWriter, mediaType string, body []byte) error {
	w.Header().Set("Content-Type", mediaType)
	w.Header().Set("Content-Length", strconv.Itoa(len(body)))
	_ = Write(w, body)
	return nil
}

// Write gives up on a reader that is too slow.
func Write(w http.ResponseWriter, body []byte) error {
	control := http.NewResponseController(w)
	for chunk := range slices.Chunk(body, writeChunk) {
		_ = control.SetWriteDeadline(time.Now().Add(writePatience))
		if _, err := w.Write(chunk); err != nil {
			return err
		}
	}
	return nil
}

// Accepted is the answer to a change.
type Accepted struct {
	Version  int64    `json:"version"`
	Warnings []string `json:"warnings,omitempty"`
}

// Warn adds a warning once.
func (a *Accepted) Warn(message string) {
	if !slices.Contains(a.Warnings, message) {
		a.Warnings = append(a.Warnings, message)
	}
}

// Tag names the version that an answer is about, for If-Match.
func Tag(w http.ResponseWriter, version int64) { w.Header().Set("ETag", fmt.Sprintf(`"%d"`, version)) }
