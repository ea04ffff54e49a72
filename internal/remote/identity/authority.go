package identity

import (
	"crypto"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/adopt/adopt/internal/problem/model"
)

// clockSkew is how far a host's clock may lag before a new certificate is not valid there yet.
const clockSkew = 24 * time.Hour

// Authority signs and revokes the certificates of one cluster.
type Authority struct {
	folder      string
	certificate *x509.Certificate
	key         crypto.Signer
	gossipKey   []byte
}

// CreateAuthority fills a folder with a new authority that lasts for so long. It replaces no file.
func CreateAuthority(folder string, validity time.Duration) error {
	a, own, err := newAuthority(validity)
	if err != nil {
		return err
	}
	own[gossipFile] = encodeGossipKey(a.gossipKey)
	return own.create(folder)
}

// CreateShared fills a folder with one key for all nodes and one for all supervisors. It replaces no file.
// Their authority's key is thrown away, so nobody can add or revoke a certificate later.
func CreateShared(folder string, validity time.Duration) error {
	a, _, err := newAuthority(validity)
	if err != nil {
		return err
	}
	all := files{}
	for _, holder := range []Holder{{Role: Anyone}, {Role: Supervisor}} {
		key, err := all.addKey(holder.stem())
		if err != nil {
			return err
		}
		if _, err := a.certify(holder, key.Public(), validity, all); err != nil {
			return err
		}
	}
	return all.create(folder)
}

func newAuthority(validity time.Duration) (*Authority, files, error) {
	own := files{}
	key, err := own.addKey(authorityStem)
	if err != nil {
		return nil, nil, err
	}
	template := newTemplate("adopt cluster "+rand.Text(), validity)
	template.IsCA = true
	template.MaxPathLenZero = true
	template.KeyUsage = x509.KeyUsageCertSign | x509.KeyUsageCRLSign
	signed, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	if err != nil {
		return nil, nil, err
	}
	own[authorityFile] = armour(certificateBlock, signed)
	certificate, err := x509.ParseCertificate(signed)
	return &Authority{certificate: certificate, key: key, gossipKey: newGossipKey()}, own, err
}

// OpenAuthority reads the folder of CreateAuthority.
func OpenAuthority(folder string) (*Authority, error) {
	refuse := func(cause any) (*Authority, error) {
		return nil, &model.InputError{File: folder, Cause: fmt.Sprint("this is no folder of adopt certs authority: ", cause)}
	}
	pair, err := tls.LoadX509KeyPair(filepath.Join(folder, authorityFile), filepath.Join(folder, authorityStem+".key"))
	if err != nil {
		return refuse(err)
	}
	key, signs := pair.PrivateKey.(crypto.Signer)
	if !signs || !pair.Leaf.IsCA {
		return refuse(authorityFile + " may not sign certificates")
	}
	gossipKey, err := readGossipKey(folder)
	if err != nil {
		return refuse(err)
	}
	if err := checkDates(authorityFile, pair.Leaf); err != nil {
		return nil, &model.InputError{File: folder, Cause: err.Error()}
	}
	return &Authority{folder: folder, certificate: pair.Leaf, key: key, gossipKey: gossipKey}, nil
}

// Issue fills a folder with all that a holder needs, a new private key included, and returns when that expires.
func (a *Authority) Issue(holder Holder, folder string, validity time.Duration) (time.Time, error) {
	if err := holder.check(); err != nil {
		return time.Time{}, err
	}
	all := files{}
	key, err := all.addKey(holder.stem())
	if err != nil {
		return time.Time{}, err
	}
	return a.grant(holder, key.Public(), validity, all, folder)
}

// grant certifies a key, and writes all files into a folder.
func (a *Authority) grant(holder Holder, key crypto.PublicKey, validity time.Duration, all files, folder string) (time.Time, error) {
	certificate, err := a.certify(holder, key, validity, all)
	if err != nil {
		return time.Time{}, err
	}
	list, err := os.ReadFile(filepath.Join(a.folder, RevocationFile))
	if err == nil {
		all[RevocationFile] = list
	} else if !errors.Is(err, fs.ErrNotExist) {
		return time.Time{}, err
	}
	if err := all.checkFree(folder); err != nil {
		return time.Time{}, err
	}
	// The record comes first: a certificate without one could never be revoked.
	if err := a.recordIn(issuedFolder, certificate); err != nil {
		return time.Time{}, err
	}
	return certificate.NotAfter, all.create(folder)
}

// certify adds to the files a certificate for the key, and whatever else its holder needs of the authority.
func (a *Authority) certify(holder Holder, key crypto.PublicKey, validity time.Duration, all files) (*x509.Certificate, error) {
	template := newTemplate("adopt-"+holder.stem(), validity)
	if holder.Name != "" {
		template.Subject.CommonName = holder.Name
		template.URIs = holder.uris()
	}
	if template.NotAfter.After(a.certificate.NotAfter) {
		template.NotAfter = a.certificate.NotAfter
	}
	template.ExtKeyUsage = []x509.ExtKeyUsage{x509.ExtKeyUsageClientAuth, x509.ExtKeyUsageServerAuth}
	template.DNSNames = []string{ServiceName}
	if holder.MayHost() {
		template.DNSNames = []string{NodeName}
		all[gossipFile] = encodeGossipKey(a.gossipKey)
	}
	signed, err := x509.CreateCertificate(rand.Reader, template, a.certificate, key, a.key)
	if err != nil {
		return nil, err
	}
	all[holder.stem()+".crt"] = armour(certificateBlock, signed)
	all[authorityFile] = armour(certificateBlock, a.certificate.Raw)
	return x509.ParseCertificate(signed)
}

func newTemplate(name string, validity time.Duration) *x509.Certificate {
	now := time.Now()
	return &x509.Certificate{
		Subject: pkix.Name{CommonName: name}, NotBefore: now.Add(-clockSkew), NotAfter: now.Add(validity),
		KeyUsage: x509.KeyUsageDigitalSignature, BasicConstraintsValid: true,
	}
}
