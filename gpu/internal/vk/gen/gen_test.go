package main

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/metatron-render/metatron/internal/tools/testenv"
)

func systemRegistry(t *testing.T) *registry {
	t.Helper()
	r, err := readRegistry(defaultRegistry)
	if errors.Is(err, fs.ErrNotExist) {
		testenv.Missing(t, "vk.xml (Debian: libvulkan-dev) is not installed")
	} else if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestCommittedFilesAreCurrent(t *testing.T) {
	r := systemRegistry(t)
	files, err := generate(r, commands)
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range files {
		got, err := os.ReadFile(filepath.Join("..", name))
		switch {
		case err != nil:
			t.Error(err)
		case !bytes.HasPrefix(got, []byte(banner(r))):
			t.Skipf("%s comes from another registry than the installed version %s", name, r.headerVersion())
		case !bytes.Equal(got, want):
			t.Errorf("%s is stale: run go generate", name)
		}
	}
}

func TestACommandOutsideTheWantedExtensionsIsRefused(t *testing.T) {
	_, err := generate(systemRegistry(t), []string{"vkCmdTraceRaysKHR"})
	if err == nil || !strings.Contains(err.Error(), "vkCmdTraceRaysKHR") {
		t.Errorf("got %v, want an error that names the command", err)
	}
}
