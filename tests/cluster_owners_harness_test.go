package tests

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/json"
	"encoding/pem"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"google.golang.org/grpc"

	"github.com/adopt/adopt/config"
	"github.com/adopt/adopt/internal/problem/model"
	"github.com/adopt/adopt/internal/remote/identity"
	"github.com/adopt/adopt/internal/remote/wire"
)

// authority is a folder of "adopt certs authority".
type authority string

func newAuthority(t testing.TB) authority {
	t.Helper()
	folder := filepath.Join(t.TempDir(), "authority")
	adopt(t, "certs", "authority", "-o", folder).want(t, 0)
	return authority(folder)
}

// issue returns a new folder for --tls.
func (a authority) issue(t testing.TB, role, name string, flags ...string) string {
	t.Helper()
	folder := filepath.Join(t.TempDir(), "keys")
	adopt(t, append([]string{"certs", "issue", "--authority", string(a), "--" + role, name, "-o", folder}, flags...)...).want(t, 0)
	return folder
}

// revoke copies the new list into these folders.
func (a authority) revoke(t testing.TB, name string, folders ...string) {
	t.Helper()
	adopt(t, "certs", "revoke", "--authority", string(a), name).want(t, 0)
	for _, folder := range folders {
		saveIn(t, folder, "ca.crl", contentOf(t, string(a), "ca.crl"))
	}
}

// federation is a node for each part of a problem, each with its own keys and result, and a supervisor's keys.
type federation struct {
	authority
	planner              string
	nodes                []*clusterNode
	parts, keys, results []string
}

func newFederation(t testing.TB, p *model.Problem, owners int) *federation {
	t.Helper()
	f := &federation{authority: newAuthority(t)}
	f.planner = f.issue(t, "supervisor", "planner")
	flags := splitFlags(t, p, owners)
	for i := range flags {
		f.parts = append(f.parts, flags[i][1])
		f.keys = append(f.keys, f.issue(t, "owner", fmt.Sprint("part-", i+1)))
		f.results = append(f.results, filepath.Join(t.TempDir(), "result.json"))
		flags[i] = append(flags[i], "--tls", f.keys[i], "--result", f.results[i])
	}
	f.nodes = startEach(t, flags)
	return f
}

func (f *federation) settings() config.Settings {
	settings := settingsFor(f.nodes[0])
	settings.TLS = f.planner
	return settings
}

func (f *federation) solveFlags() []string {
	return []string{"--cluster", f.nodes[0].address, "--tls", f.planner}
}

// ownResult is the file of "adopt node --result".
type ownResult struct {
	Status, Job, Supervisor string
	Version, Plan           int
	Cost                    json.Number
	Assignment, Neighbours  map[string]any
}

func readOwnResult(t testing.TB, path string) (result ownResult) {
	t.Helper()
	if err := json.Unmarshal([]byte(contentOf(t, path)), &result); err != nil {
		t.Fatal(err)
	}
	return result
}

func (n *clusterNode) awaitLog(t testing.TB, words string) {
	t.Helper()
	awaitCluster(t, n.address+" logs "+words, func() bool { return strings.Contains(n.logged(), words) })
}

// reload sends SIGHUP, and returns what the node logs until it has acted on that.
func (n *clusterNode) reload(t testing.TB) (logged string) {
	t.Helper()
	before := len(n.logged())
	n.signal(t, syscall.SIGHUP)
	awaitCluster(t, n.address+" has reloaded", func() bool {
		logged = n.logged()[before:]
		return strings.Contains(logged, "node reloaded") || strings.Contains(logged, "cannot reload")
	})
	return logged
}

func copyKeys(t testing.TB, from, to string) {
	t.Helper()
	paths, _ := filepath.Glob(filepath.Join(from, "*"))
	for _, path := range paths {
		saveIn(t, to, filepath.Base(path), contentOf(t, path))
	}
}

func securityOf(t testing.TB, folder string) wire.Security {
	t.Helper()
	keys, err := identity.LoadClient(folder)
	if err != nil {
		t.Fatal(err)
	}
	return wire.Security{Keyring: wire.NewKeyring(keys, nil)}
}

// serveMock runs a gRPC server until the test ends, and returns its address.
func serveMock(t testing.TB, options func(address string) []grpc.ServerOption) string {
	t.Helper()
	listener, err := net.Listen("tcp", clusterHost()+":0")
	if err != nil {
		t.Fatal(err)
	}
	server := grpc.NewServer(options(listener.Addr().String())...)
	go func() { _ = server.Serve(listener) }()
	t.Cleanup(server.Stop)
	return listener.Addr().String()
}

// releasedKeys returns a folder as the first release's "adopt certs" made it, without today's code.
func releasedKeys(t testing.TB, expires time.Time) string {
	t.Helper()
	folder := t.TempDir()
	must := func(encoded []byte, err error) []byte {
		if err != nil {
			t.Fatal(err)
		}
		return encoded
	}
	template := func(name string, usages ...x509.ExtKeyUsage) *x509.Certificate {
		return &x509.Certificate{
			Subject: pkix.Name{CommonName: name}, NotBefore: time.Now().AddDate(-1, 0, 0), NotAfter: expires,
			KeyUsage: x509.KeyUsageDigitalSignature, ExtKeyUsage: usages, BasicConstraintsValid: true,
		}
	}
	root := template("adopt cluster " + rand.Text())
	root.IsCA, root.KeyUsage = true, x509.KeyUsageCertSign
	node := template("adopt-node", x509.ExtKeyUsageServerAuth, x509.ExtKeyUsageClientAuth)
	node.DNSNames = []string{"adopt-node"}
	rootKey, _ := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	for stem, certificate := range map[string]*x509.Certificate{"ca": root, "node": node, "client": template("adopt-client", x509.ExtKeyUsageClientAuth)} {
		key := rootKey
		if stem != "ca" {
			key, _ = ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
			saveIn(t, folder, stem+".key", string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: must(x509.MarshalPKCS8PrivateKey(key))})))
		}
		signed := must(x509.CreateCertificate(rand.Reader, certificate, root, key.Public(), rootKey))
		saveIn(t, folder, stem+".crt", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: signed})))
	}
	gossip := make([]byte, 32)
	_, _ = rand.Read(gossip)
	saveIn(t, folder, "gossip.key", fmt.Sprintf("%x\n", gossip))
	return folder
}

func namesIn(t testing.TB, folder string) (names []string) {
	t.Helper()
	entries, err := os.ReadDir(folder)
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}
