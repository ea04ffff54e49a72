package web

import (
	"errors"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/adopt/adopt/internal/remote/identity"
)

func issue(t *testing.T, authority string, holder identity.Holder) *identity.Keys {
	t.Helper()
	_ = identity.CreateAuthority(authority, time.Hour) // unless it is there
	opened, err := identity.OpenAuthority(authority)
	folder := filepath.Join(t.TempDir(), "keys")
	if err == nil {
		_, err = opened.Issue(holder, folder, time.Hour)
	}
	if err != nil {
		t.Fatal(err)
	}
	keys, err := identity.LoadClient(folder)
	if err != nil {
		t.Fatal(err)
	}
	return keys
}

func TestBeyondLoopbackNeedsKeys(t *testing.T) {
	_, err := Listen(":0", Gate{Keys: func() *identity.Keys { return nil }}, slog.New(slog.DiscardHandler))
	if err == nil || !strings.Contains(err.Error(), "needs TLS") {
		t.Errorf("got %v", err)
	}
}

func TestABodyPastTheLimitIsRefusedAndReleased(t *testing.T) {
	for _, announced := range []int64{MostBytes + 1, -1} {
		request, held := httptest.NewRequest(http.MethodPut, "/", strings.NewReader(strings.Repeat(" ", MostBytes+1))), NewBodies()
		request.ContentLength = announced
		_, err := ReadBody(httptest.NewRecorder(), request, held)
		if refusal, ok := errors.AsType[*Error](err); !ok || refusal.Status != http.StatusRequestEntityTooLarge || held.Used() != 0 {
			t.Errorf("got %v, with %d bytes held", err, held.Used())
		}
	}
}

func TestASecuredServerAdmitsOnlyWhomItsGateDoes(t *testing.T) {
	authority, north := filepath.Join(t.TempDir(), "ca"), identity.Holder{Role: identity.Owner, Name: "north"}
	own := issue(t, authority, identity.Holder{Role: identity.Supervisor, Name: "planner"})
	var withdrawn atomic.Bool
	server, err := Listen("127.0.0.1:0", Gate{Keys: func() *identity.Keys { return own }, Admit: func(caller identity.Holder) error {
		if caller != north || withdrawn.Load() {
			return errors.New("not north")
		}
		return nil
	}}, slog.New(slog.DiscardHandler))
	if err != nil {
		t.Fatal(err)
	}
	defer server.Close()
	server.secured = true // as on any other address
	server.Serve(Mux([]Route{
		{"GET /now", func(w http.ResponseWriter, _ *http.Request) error { return Answer(w, 1) }},
		{"GET /never", func(_ http.ResponseWriter, r *http.Request) error {
			withdrawn.Store(true)
			_, err := new(Watched[int]).Await(r.Context(), func(int) bool { return false })
			return err
		}},
	}))
	// status is 0 if the handshake fails.
	status := func(caller *identity.Keys, path string) int {
		config := own.TLS()
		config.ServerName, config.Certificates, config.GetClientCertificate = identity.ServiceName, nil, nil
		if caller != nil {
			config.GetClientCertificate = caller.TLS().GetClientCertificate
		}
		client := http.Client{Transport: &http.Transport{TLSClientConfig: config, DisableKeepAlives: true}}
		response, err := client.Get("https://" + server.Address() + path)
		if err != nil {
			return 0
		}
		_ = response.Body.Close()
		return response.StatusCode
	}
	for _, c := range []struct {
		name, path string
		keys       *identity.Keys
		want       int
	}{
		{"the owner", "/now", issue(t, authority, north), http.StatusOK},
		{"another owner", "/now", issue(t, authority, identity.Holder{Role: identity.Owner, Name: "south"}), http.StatusForbidden},
		{"another authority's", "/now", issue(t, filepath.Join(t.TempDir(), "ca"), north), 0},
		{"nobody", "/now", nil, 0},
		{"one who loses the right while waiting", "/never", issue(t, authority, north), http.StatusForbidden},
	} {
		if got := status(c.keys, c.path); got != c.want {
			t.Errorf("%s gets %d, want %d", c.name, got, c.want)
		}
	}
}
