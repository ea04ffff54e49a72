package identity

import (
	"bytes"
	"crypto/sha256"
	"crypto/x509"
	"errors"
	"fmt"
	"maps"
	"math/big"
	"path/filepath"
	"slices"
)

// ErrRevoked reports a certificate that its authority has withdrawn.
var ErrRevoked = errors.New("its certificate is revoked")

// trust is what a folder says of other parties. It has several authorities while one replaces another.
type trust struct {
	authorities []*x509.Certificate
	pool        *x509.CertPool
	// revoked gives the issuer of each certificate on the list.
	revoked map[Serial]string
	// lists holds the latest of each issuer.
	lists map[string]*x509.RevocationList
}

// Serial tells a certificate from all others: it is a hash of its issuer and number.
type Serial string

func serialOf(issuer []byte, number *big.Int) Serial {
	sum := sha256.Sum256(fmt.Appendf(nil, "%d %s", number, issuer))
	return Serial(sum[:])
}

func readTrust(folder string) (*trust, error) {
	authorities, err := readAll(filepath.Join(folder, authorityFile), certificateBlock, x509.ParseCertificate)
	if err != nil {
		return nil, err
	}
	return readRevocations(folder, authorities)
}

func readRevocations(folder string, authorities []*x509.Certificate) (*trust, error) {
	t := &trust{authorities: authorities, pool: x509.NewCertPool(), revoked: map[Serial]string{}, lists: map[string]*x509.RevocationList{}}
	for _, authority := range authorities {
		t.pool.AddCert(authority)
	}
	if !exists(folder, RevocationFile) {
		return t, nil
	}
	lists, err := readAll(filepath.Join(folder, RevocationFile), revocationBlock, x509.ParseRevocationList)
	if err != nil {
		return nil, err
	}
	for _, list := range lists {
		signed := func(authority *x509.Certificate) bool { return list.CheckSignatureFrom(authority) == nil }
		if !slices.ContainsFunc(authorities, signed) {
			return nil, fmt.Errorf("%s is not signed by the authority of %s", RevocationFile, authorityFile)
		}
		t.keepIfNewer(list)
		for _, entry := range list.RevokedCertificateEntries {
			t.revoked[serialOf(list.RawIssuer, entry.SerialNumber)] = string(list.RawIssuer)
		}
	}
	return t, nil
}

// authorityOf returns the longest-lived of the authorities that have signed a certificate, or of all if none has.
func (t *trust) authorityOf(certificate *x509.Certificate) *x509.Certificate {
	candidates := slices.DeleteFunc(slices.Clone(t.authorities), func(authority *x509.Certificate) bool {
		return !bytes.Equal(authority.RawSubject, certificate.RawIssuer)
	})
	if len(candidates) == 0 {
		candidates = t.authorities
	}
	return slices.MaxFunc(candidates, func(a, b *x509.Certificate) int { return a.NotAfter.Compare(b.NotAfter) })
}

func (t *trust) verify(presented []*x509.Certificate) error {
	options := x509.VerifyOptions{Roots: t.pool, Intermediates: x509.NewCertPool(), KeyUsages: []x509.ExtKeyUsage{x509.ExtKeyUsageAny}}
	for _, intermediate := range presented[1:] {
		options.Intermediates.AddCert(intermediate)
	}
	chains, err := presented[0].Verify(options)
	if err != nil {
		return err
	}
	return t.checkRevocations(chains)
}

func (t *trust) checkRevocations(chains [][]*x509.Certificate) error {
	for _, chain := range chains {
		for _, certificate := range chain {
			if t.revokes(serialOf(certificate.RawIssuer, certificate.SerialNumber)) {
				return fmt.Errorf("this is %v, and %w", HolderOf(chain[0]), ErrRevoked)
			}
		}
	}
	return nil
}

func (t *trust) revokes(serial Serial) bool {
	_, listed := t.revoked[serial]
	return listed
}

func (t *trust) trusts(issuer string) bool {
	return slices.ContainsFunc(t.authorities, func(authority *x509.Certificate) bool { return string(authority.RawSubject) == issuer })
}

func (t *trust) keepIfNewer(list *x509.RevocationList) {
	if issuer := string(list.RawIssuer); isNewer(list, t.lists[issuer]) {
		t.lists[issuer] = list
	}
}

// isNewer compares two lists of one issuer, either of which may be nil. Not every authority numbers its lists.
func isNewer(list, other *x509.RevocationList) bool {
	switch {
	case list == nil || other == nil:
		return list != nil
	case list.Number != nil && other.Number != nil && list.Number.Cmp(other.Number) > 0:
		return true
	}
	return list.ThisUpdate.After(other.ThisUpdate)
}

// goesBack reports whether t lacks a revocation because its list is an old one, or missing.
// A later list may lack some, since RFC 5280 lets it drop the certificates that have expired.
func (t *trust) goesBack(before *trust) bool {
	for serial, issuer := range before.revoked {
		if t.revokes(serial) || !t.trusts(issuer) {
			continue
		}
		if isNewer(before.lists[issuer], t.lists[issuer]) && !isNewer(t.lists[issuer], before.lists[issuer]) {
			return true
		}
	}
	return false
}

// with returns t with what was revoked before, since no revocation is ever taken back.
func (t *trust) with(before *trust) *trust {
	both := *t
	both.revoked, both.lists = maps.Clone(t.revoked), maps.Clone(t.lists)
	maps.Copy(both.revoked, before.revoked)
	for issuer, list := range before.lists {
		if t.trusts(issuer) && !isNewer(t.lists[issuer], list) {
			both.lists[issuer] = list
		}
	}
	return &both
}
