package identity

import (
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"github.com/adopt/adopt/internal/problem/model"
)

// expiryNotice leaves several organisations the time to exchange new certificates.
const expiryNotice = 30 * 24 * time.Hour

// Keys is what one party's folder held at one moment. It never changes.
type Keys struct {
	Holder Holder
	// These are set for a node. Secret follows from its private key, so nobody else has it, and it outlasts a restart.
	GossipKey, Secret []byte
	// Expires is the end of the party's certificate or of its authority, whichever comes first.
	Expires time.Time

	folder string
	own    tls.Certificate
	trust  *trust
}

// LoadNode reads a node's folder, and refuses keys that other nodes would.
func LoadNode(folder string) (*Keys, error) {
	if !exists(folder, nodeStem+".crt") && exists(folder, clientStem+".crt") {
		return nil, &model.InputError{File: folder, Cause: "these are a supervisor's keys, which may not run a node: give an owner's"}
	}
	k, err := load(folder, nodeStem)
	if err != nil {
		return nil, err
	}
	if !k.Holder.MayHost() {
		return nil, &model.InputError{File: folder, Cause: fmt.Sprintf("the certificate is that of %v, who may not run a node", k.Holder)}
	}
	k.GossipKey, err = readGossipKey(folder)
	if err != nil {
		return nil, unusable(folder, err)
	}
	private, err := x509.MarshalPKCS8PrivateKey(k.own.PrivateKey)
	if err != nil {
		return nil, unusable(folder, err)
	}
	secret := sha256.Sum256(slices.Concat([]byte("adopt node secret"), private))
	k.Secret = secret[:]
	chain, err := x509.ParseCertificates(slices.Concat(k.own.Certificate...))
	if err == nil {
		err = k.Verify(chain)
	}
	if err != nil {
		return nil, &model.InputError{File: folder, Cause: fmt.Sprintf("no node would accept %s.crt: %v", nodeStem, err)}
	}
	return k, nil
}

// LoadClient reads the folder of one who connects to nodes. A node's certificate serves if there is no client's.
func LoadClient(folder string) (*Keys, error) {
	if !exists(folder, clientStem+".crt") && exists(folder, nodeStem+".crt") {
		return load(folder, nodeStem)
	}
	return load(folder, clientStem)
}

func load(folder, stem string) (*Keys, error) {
	if exists(folder, stem+".csr") && !exists(folder, stem+".crt") {
		return nil, &model.InputError{File: folder, Cause: "the request has no answer yet: copy in the files that adopt certs sign writes"}
	}
	trust, err := readTrust(folder)
	if err != nil {
		return nil, unusable(folder, err)
	}
	own, err := tls.LoadX509KeyPair(filepath.Join(folder, stem+".crt"), filepath.Join(folder, stem+".key"))
	if err != nil {
		return nil, unusable(folder, err)
	}
	authority := trust.authorityOf(own.Leaf)
	for _, err := range []error{checkDates(authorityFile, authority), checkDates(stem+".crt", own.Leaf)} {
		if err != nil {
			return nil, &model.InputError{File: folder, Cause: err.Error()}
		}
	}
	k := &Keys{Holder: HolderOf(own.Leaf), Expires: own.Leaf.NotAfter, folder: folder, own: own, trust: trust}
	if authority.NotAfter.Before(k.Expires) {
		k.Expires = authority.NotAfter
	}
	return k, nil
}

// Successor returns new keys that also revoke all that these do. It refuses those with an older list,
// which after a restart would let a revoked certificate back in.
func (k *Keys) Successor(read *Keys) (*Keys, error) {
	if read.trust.goesBack(k.trust) {
		return nil, &model.InputError{File: read.folder, Cause: RevocationFile + " lacks revocations that are in force: copy the authority's latest"}
	}
	next := *read
	next.trust = read.trust.with(k.trust)
	if next.Revokes(next.Serial()) {
		return nil, &model.InputError{File: read.folder, Cause: fmt.Sprintf("no node would accept %s.crt: %v", nodeStem, ErrRevoked)}
	}
	return &next, nil
}

// WithNewRevocations returns the keys with the folder's present list added, or nil unless that is sound and revokes more.
func (k *Keys) WithNewRevocations() *Keys {
	read, err := readRevocations(k.folder, k.trust.authorities)
	if err != nil {
		return nil
	}
	next := *k
	next.trust = read.with(k.trust)
	if len(next.trust.revoked) == len(k.trust.revoked) {
		return nil
	}
	return &next
}

// Warnings says that the keys will soon expire or have, and that a list of revocations is overdue.
func (k *Keys) Warnings() (warnings []string) {
	switch left := time.Until(k.Expires); {
	case left < 0:
		warnings = append(warnings, fmt.Sprintf("the keys in %s expired on %s: get new ones with adopt certs", k.folder, date(k.Expires)))
	case left < expiryNotice:
		warnings = append(warnings, fmt.Sprintf("the keys in %s expire on %s: get new ones with adopt certs", k.folder, date(k.Expires)))
	}
	for _, list := range k.trust.lists {
		if due := list.NextUpdate; !due.IsZero() && time.Now().After(due) {
			warnings = append(warnings, fmt.Sprintf("%s is out of date, since its nextUpdate was %s, and may lack revocations: copy the authority's latest",
				filepath.Join(k.folder, RevocationFile), date(due)))
		}
	}
	return warnings
}

// Verify reports whether the certificates of a connection's other end count at this moment.
func (k *Keys) Verify(presented []*x509.Certificate) error { return k.trust.verify(presented) }

// Serial identifies the party's own certificate.
func (k *Keys) Serial() Serial { return serialOf(k.own.Leaf.RawIssuer, k.own.Leaf.SerialNumber) }

// Revokes reports whether a certificate is on the folder's list.
func (k *Keys) Revokes(serial Serial) bool { return k.trust.revokes(serial) }

// MayServe reports whether callers would take the certificate for a server's. Those of earlier releases' supervisors are not.
func (k *Keys) MayServe() bool {
	return slices.Contains(k.own.Leaf.ExtKeyUsage, x509.ExtKeyUsageServerAuth)
}

// TLS returns a configuration for either end of a connection.
func (k *Keys) TLS() *tls.Config {
	return &tls.Config{
		MinVersion: tls.VersionTLS13, Certificates: []tls.Certificate{k.own},
		RootCAs: k.trust.pool, ServerName: NodeName,
		ClientCAs: k.trust.pool, ClientAuth: tls.RequireAndVerifyClientCert,
		// By default a certificate of another authority is held back, and the node could not say what is wrong with it.
		GetClientCertificate:   func(*tls.CertificateRequestInfo) (*tls.Certificate, error) { return &k.own, nil },
		VerifyConnection:       func(state tls.ConnectionState) error { return k.trust.checkRevocations(state.VerifiedChains) },
		SessionTicketsDisabled: true,
	}
}

func checkDates(file string, certificate *x509.Certificate) error {
	switch now := time.Now(); {
	case now.After(certificate.NotAfter):
		return fmt.Errorf("%s expired on %s: get new keys with adopt certs", file, date(certificate.NotAfter))
	case now.Before(certificate.NotBefore):
		return errors.New(file + " is not valid before " + date(certificate.NotBefore) + ": check this machine's clock")
	}
	return nil
}

func date(moment time.Time) string { return moment.UTC().Format("2006-01-02 15:04 UTC") }

func unusable(folder string, err error) error {
	return &model.InputError{File: folder, Cause: fmt.Sprintf("cannot load the keys that adopt certs makes: %v", err)}
}
