//go:build unix

package files_test

import (
	"errors"
	"io/fs"
	"os"
	"strings"
	"syscall"
	"testing"

	"github.com/metatron-render/metatron/internal/base/files"
)

func TestPermissionsFollowTheUmask(t *testing.T) {
	enter(t)
	defer syscall.Umask(syscall.Umask(0o027))
	must(t, files.Write(text("new", "")))
	info, err := os.Stat("new")
	must(t, err)
	if got := info.Mode().Perm(); got != 0o640 {
		t.Errorf("got mode %o, want 640", got)
	}
}

func TestASymbolicLinkIsWrittenThrough(t *testing.T) {
	enter(t)
	must(t, os.Symlink("old", "link"))
	must(t, files.Write(text("link", "after")))
	wantFiles(t, map[string]string{"old": "after", "link": "after"})
}

func TestAPipeIsNotReplaced(t *testing.T) {
	enter(t)
	must(t, syscall.Mkfifo("pipe", 0o666))
	if err := files.Write(text("pipe", "")); err == nil || !strings.Contains(err.Error(), "not a regular file") {
		t.Errorf("got %v", err)
	}
}

func TestCheckFindsAReadOnlyFolder(t *testing.T) {
	if os.Geteuid() == 0 {
		t.Skip("root can write to any folder")
	}
	enter(t)
	must(t, os.Chmod("sub", 0o555))
	if err := files.Check("sub/new"); !errors.Is(err, fs.ErrPermission) || strings.Contains(err.Error(), ".tmp") {
		t.Errorf("got %v", err)
	}
}
