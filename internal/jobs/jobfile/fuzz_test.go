package jobfile

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// leavesFolder matches what could make a pattern search the whole disk: a path from the root or upwards, or an escape.
var leavesFolder = regexp.MustCompile(`(^|[^\w*])/|\.\.|\\`)

func FuzzRead(f *testing.F) {
	f.Add("version = 1\n[defaults]\nspp = 4\nflags = \"--size 8x8 --env 'a b.hdr'\"\n\n[[job]]\nscene = \"*.glb\"\nlook-from = [0, 1, 4.5]\nlook-at = '0,0,0'\nshards = 2\n")
	f.Add("job = [{scene = 'a.glb', name = '''\nx''', frames = '0-3', max-memory = '1G'}, {scene = ['a.glb', '{a,b}.glb']}] # inline\r\n")
	f.Add("\xff\xfe[\x00[\x00j\x00o\x00b\x00]\x00]\x00")
	f.Add("[[job]]\nsample = 1979-05-27\n[job.\"a\".b]\nc = " + strings.Repeat("[", 100))
	folder := f.TempDir()
	if err := os.WriteFile(filepath.Join(folder, "a.glb"), nil, 0o666); err != nil {
		f.Fatal(err)
	}
	path := filepath.Join(folder, "jobs.toml")
	f.Fuzz(func(t *testing.T, text string) {
		if leavesFolder.MatchString(strings.ReplaceAll(text, "\x00", "")) {
			t.Skip()
		}
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		entries, err := Read(path, "job", "shards", "camera")
		if err != nil && !strings.HasPrefix(err.Error(), path) {
			t.Errorf("the error does not start with the file: %v", err)
		}
		for _, entry := range entries {
			if r, err := entry.Request(); !strings.HasPrefix(entry.Place, path) || entry.Scene == "" || err == nil && r.Scene != entry.Scene {
				t.Errorf("got the entry %+v", entry)
			}
		}
	})
}
