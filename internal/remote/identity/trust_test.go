package identity

import (
	"crypto/rand"
	"crypto/x509"
	"math/big"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func TestANewerListMayDropEntriesAndAnOverdueOneIsWarnedOf(t *testing.T) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	home, folder := filepath.Join(t.TempDir(), "authority"), filepath.Join(t.TempDir(), "keys")
	const year = 365 * 24 * time.Hour
	must(CreateAuthority(home, year))
	authority, err := OpenAuthority(home)
	must(err)
	_, err = authority.Issue(Holder{Role: Owner, Name: "north"}, folder, year)
	must(err)
	// publish writes a list that revokes only the certificate of its own number.
	publish := func(number int64, due time.Time) *Keys {
		list := &x509.RevocationList{
			Number: big.NewInt(number), ThisUpdate: time.Unix(number, 0), NextUpdate: due,
			RevokedCertificateEntries: []x509.RevocationListEntry{{SerialNumber: big.NewInt(number), RevocationTime: time.Now()}},
		}
		signed, err := x509.CreateRevocationList(rand.Reader, list, authority.certificate, authority.key)
		must(err)
		must(os.WriteFile(filepath.Join(folder, RevocationFile), armour(revocationBlock, signed), 0o600))
		keys, err := LoadNode(folder)
		must(err)
		return keys
	}
	serial := func(number int64) Serial { return serialOf(authority.certificate.RawSubject, big.NewInt(number)) }

	first := publish(2, time.Now().Add(year))
	reloaded, err := first.Successor(publish(3, time.Now().Add(-time.Hour)))
	must(err)
	for _, keys := range []*Keys{reloaded, first.WithNewRevocations()} {
		if !keys.Revokes(serial(2)) || !keys.Revokes(serial(3)) || keys.Revokes(serial(4)) {
			t.Errorf("the keys revoke %d certificates, not those of both lists", len(keys.trust.revoked))
		}
		if warnings := keys.Warnings(); len(warnings) != 1 || !strings.Contains(warnings[0], "nextUpdate") {
			t.Errorf("the warnings are %q", warnings)
		}
	}
	if warnings := first.Warnings(); warnings != nil {
		t.Errorf("a fresh list gives %q", warnings)
	}
	if _, err := reloaded.Successor(publish(1, time.Now().Add(year))); err == nil {
		t.Error("an older list is taken")
	}
}
