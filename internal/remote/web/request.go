package web

import (
	"bytes"
	"errors"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"time"
)

const (
	// MostBytes bounds a body, and a problem. Reading YAML takes some thirty times its size for a moment.
	MostBytes = 64 << 20
	// mostHeldBytes bounds the bodies of all requests under way.
	mostHeldBytes = 4 * MostBytes
	// MostWaiting bounds the clients that wait for a plan or follow events. Each costs a connection and little else.
	MostWaiting = 1024
	// bodyPatience lets the largest body come at about 4 Mbit/s.
	bodyPatience = 2 * time.Minute
)

// Limit counts what is in use of something.
type Limit struct {
	// What names it in a refusal.
	What string
	Most int64
	used atomic.Int64
}

// Take refuses at once if there is no room. Otherwise Release must follow.
func (l *Limit) Take(amount int64) error {
	if l.used.Add(amount) > l.Most {
		l.Release(amount)
		return Errorf(http.StatusTooManyRequests, "too many %s: the limit is %d, so try again later", l.What, l.Most)
	}
	return nil
}

// Release gives back what was taken.
func (l *Limit) Release(amount int64) { l.used.Add(-amount) }

// Used returns how much is taken.
func (l *Limit) Used() int64 { return l.used.Load() }

// NewWaiting returns the limit on waiting clients.
func NewWaiting() *Limit { return &Limit{What: "waiting clients", Most: MostWaiting} }

// NewBodies returns the limit for ReadBody.
func NewBodies() *Limit { return &Limit{What: "bytes in requests under way", Most: mostHeldBytes} }

// ReadBody counts bytes as they come, so that a slow sender takes no room from others. The caller releases len(body).
func ReadBody(w http.ResponseWriter, r *http.Request, held *Limit) ([]byte, error) {
	tooLarge := Errorf(http.StatusRequestEntityTooLarge, "the body is too large: the limit is %d MiB", MostBytes>>20)
	if r.ContentLength > MostBytes {
		return nil, tooLarge
	}
	control := http.NewResponseController(w)
	_ = control.SetReadDeadline(time.Now().Add(bodyPatience))
	body := &heldBody{held: held}
	_, err := io.Copy(body, http.MaxBytesReader(w, r.Body, MostBytes))
	if err == nil {
		_ = control.SetReadDeadline(time.Time{})
		return body.text.Bytes(), nil
	}
	held.Release(int64(body.text.Len()))
	if _, large := errors.AsType[*http.MaxBytesError](err); large {
		return nil, tooLarge
	}
	if _, refused := errors.AsType[*Error](err); refused {
		return nil, err
	}
	return nil, Errorf(http.StatusBadRequest, "cannot read the body: %v", err)
}

type heldBody struct {
	held *Limit
	text bytes.Buffer
}

func (b *heldBody) Write(chunk []byte) (int, error) {
	if err := b.held.Take(int64(len(chunk))); err != nil {
		return 0, err
	}
	return b.text.Write(chunk)
}

// CheckVersion applies If-Match and If-None-Match to the version in force, which is 0 if there is none.
func CheckVersion(r *http.Request, version int64) error {
	names := func(header []string) bool {
		for tag := range strings.SplitSeq(strings.Join(header, ","), ",") {
			if tag = strings.Trim(tag, ` "`); version > 0 && (tag == "*" || tag == strconv.FormatInt(version, 10)) {
				return true
			}
		}
		return false
	}
	switch wanted := r.Header.Values("If-Match"); {
	case wanted != nil && version == 0:
		return Errorf(http.StatusPreconditionFailed, "If-Match names a version, but there is none")
	case wanted != nil && !names(wanted):
		return Errorf(http.StatusPreconditionFailed, "If-Match has %.40s, but the version is %d", strings.Join(wanted, ", "), version)
	case names(r.Header.Values("If-None-Match")):
		return Errorf(http.StatusPreconditionFailed, "If-None-Match rules out the version, which is %d", version)
	}
	return nil
}

// Query refuses a key that the route does not know, since a misspelt one would change the answer.
func Query(r *http.Request, known ...string) (url.Values, error) {
	query, err := url.ParseQuery(r.URL.RawQuery)
	if err != nil {
		return nil, Errorf(http.StatusBadRequest, "the query is malformed (write %% as %%25): %v", err)
	}
	for key := range query {
		switch {
		case slices.Contains(known, key):
		case len(known) == 0:
			return nil, Errorf(http.StatusBadRequest, "this route takes no query, such as %.40q", key)
		default:
			return nil, Errorf(http.StatusBadRequest, "the query cannot have %.40q: it takes %s", key, strings.Join(known, ", "))
		}
	}
	return query, nil
}

// WantedVersion reads the query "version=2", and returns 0 without one.
func WantedVersion(r *http.Request) (int64, error) {
	query, err := Query(r, "version")
	if err != nil || !query.Has("version") {
		return 0, err
	}
	version, err := strconv.ParseInt(query.Get("version"), 10, 64)
	if err != nil || version < 1 {
		return 0, Errorf(http.StatusBadRequest, "the version must be a whole number from 1, not %.40q", query.Get("version"))
	}
	return version, nil
}
