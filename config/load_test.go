package config_test

import (
	"os"
	"path/filepath"
	"reflect"
	"testing"
	"time"

	"github.com/spf13/pflag"

	"github.com/adopt/adopt/config"
)

func load(t *testing.T, name, content string, args ...string) (config.Settings, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	settings, flags := config.Default(), pflag.NewFlagSet("test", pflag.ContinueOnError)
	settings.AddFlags(flags)
	flags.String("config", "", "")
	if err := flags.Parse(append([]string{"--config", path}, args...)); err != nil {
		t.Fatal(err)
	}
	err := config.Load(flags, "listen")
	return settings, err
}

func TestAFlagBeatsTheEnvironmentWhichBeatsTheFile(t *testing.T) {
	t.Setenv("ADOPT_SEED", "2")
	t.Setenv("ADOPT_ERROR_BOUND", "2%")
	got, err := load(t, "adopt.yaml", "seed: 3\nerror-bound: 3\ntimeout: 3s\nlisten: ignored\n", "--seed", "1")
	want := config.Default()
	want.Seed, want.ErrorBound, want.Timeout = 1, config.ErrorBound{Amount: 2, Percent: true}, 3*time.Second
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestFilesOfEachFormatTakeListsMapsAndLargeNumbers(t *testing.T) {
	want := config.Default()
	want.Cluster, want.Faults, want.MaxCycles = []string{"a:1", "b:2"}, config.Faults{Drop: 0.2, Crash: 0.01}, 100_000_000
	for name, content := range map[string]string{
		"adopt.yaml": "cluster: [a:1, b:2]\nfaults: {drop: 0.2, crash: 0.01}\nmax-cycles: 100000000",
		"adoptrc":    "cluster: a:1,b:2\nfaults: drop=0.2,crash=0.01\nmax-cycles: 1e8",
		"adopt.json": `{"cluster": ["a:1", "b:2"], "faults": {"drop": 0.2, "crash": 0.01}, "max-cycles": 100000000}`,
		"adopt.toml": "cluster = ['a:1', 'b:2']\nmax-cycles = 100000000\n[faults]\ndrop = 0.2\ncrash = 0.01",
	} {
		if got, err := load(t, name, content); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func TestABadSettingNamesItsOrigin(t *testing.T) {
	for content, part := range map[string]string{
		"error_bound: 1": `adopt.yaml: unknown key "error_bound"`,
		"timout:":        `adopt.yaml: unknown key "timout"`,
		"memory: lots":   `adopt.yaml: invalid argument "lots"`,
		"seed: [":        "adopt.yaml: yaml: line 1",
	} {
		_, err := load(t, "adopt.yaml", content)
		wantInputError(t, err, part)
	}
	_, err := load(t, "adopt.yaml", "", "--config", "missing.yaml")
	wantInputError(t, err, "missing.yaml: ")
	t.Setenv("ADOPT_TIMEOUT", "soon")
	_, err = load(t, "adopt.yaml", "timeout: 1s")
	wantInputError(t, err, "ADOPT_TIMEOUT: ")
}
