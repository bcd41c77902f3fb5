package files_test

import (
	"errors"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/metatron-render/metatron/internal/base/files"
)

func text(path, content string) files.Output {
	return files.Output{Path: path, Write: func(w io.Writer) error {
		_, err := io.WriteString(w, content)
		return err
	}}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// enter moves to a new folder that holds the file "old" and the folder "sub".
func enter(t *testing.T) {
	t.Helper()
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("old", []byte("before"), 0o666))
	must(t, os.Mkdir("sub", 0o777))
}

// wantFiles checks the name and content of everything in the current folder but folders.
func wantFiles(t *testing.T, want map[string]string) {
	t.Helper()
	entries, err := os.ReadDir(".")
	must(t, err)
	got := map[string]string{}
	for _, entry := range entries {
		if !entry.IsDir() {
			content, err := os.ReadFile(entry.Name())
			must(t, err)
			got[entry.Name()] = string(content)
		}
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestWriteCreatesAndReplaces(t *testing.T) {
	enter(t)
	long := strings.Repeat("n", 255)
	must(t, files.Write(text("old", "1"), text("new", "2"), text(long, "3")))
	wantFiles(t, map[string]string{"old": "1", "new": "2", long: "3"})
}

func TestAFailureChangesNothing(t *testing.T) {
	broken := errors.New("broken")
	tests := []struct {
		name string
		last files.Output
		want string
	}{
		{"while writing", files.Output{Path: "last", Write: func(io.Writer) error { return broken }}, "cannot write last: broken"},
		{"while creating", text("sub", ""), "cannot write sub: it is a folder"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			enter(t)
			if err := files.Write(text("old", "1"), text("new", "2"), test.last); err == nil || err.Error() != test.want {
				t.Errorf("got %v, want %q", err, test.want)
			}
			wantFiles(t, map[string]string{"old": "before"})
		})
	}
}

func TestAFailedRenameLeavesNoTemporaryFile(t *testing.T) {
	enter(t)
	blocked := files.Output{Path: "new", Write: func(io.Writer) error { return os.Mkdir("new", 0o777) }}
	err := files.Write(blocked, text("old", "1"))
	if err == nil || !strings.HasPrefix(err.Error(), "cannot write new: ") || strings.Contains(err.Error(), ".tmp") {
		t.Errorf("got %v", err)
	}
	wantFiles(t, map[string]string{"old": "before"})
}

func TestCheck(t *testing.T) {
	tests := []struct{ name, path, want string }{
		{"accepts a new file", "new", ""},
		{"accepts an existing file", "old", ""},
		{"refuses a folder", "sub", "cannot write sub: it is a folder"},
		{"accepts missing folders, and does not create them", "missing/too/new", ""},
		{"refuses a trailing slash", "missing/", "cannot write missing/: its folder does not exist"},
		{"refuses a file as a folder", "old/new", "cannot write old/new: "},
		{"refuses an empty name", "", `cannot write "": the name is empty`},
		{"refuses a name that is too long", strings.Repeat("n", 300), "cannot write nnn"},
		{"keeps its error on one line", "old/a\nb", `cannot write "old/a\nb": `},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			enter(t)
			err := files.Check(test.path)
			if (err == nil) != (test.want == "") || err != nil && !strings.HasPrefix(err.Error(), test.want) {
				t.Errorf("got %v, want %q", err, test.want)
			}
			wantFiles(t, map[string]string{"old": "before"})
		})
	}
}
