package request

import (
	"path/filepath"
	"testing"
)

func TestOnlyPathsStartFromTheJobFilesFolder(t *testing.T) {
	for setting, isPath := range map[Setting]bool{
		{"output", "a.png"}: true, {"stats", "a.json"}: true, {"checkpoint", "state"}: true, {"asset-root", "assets"}: true,
		{"env", "hall.hdr"}: true, {"env", "maps/hall"}: true,
		{"env", "studio"}: false, {"env", "0.5,0.5,0.5"}: false, {"stats", ""}: false, {"camera", "a.png"}: false, {"unknown", "a.png"}: false,
	} {
		want := setting.Value
		if isPath {
			want = filepath.Join("folder", want)
		}
		if got := (Settings{setting}).In("folder")[0].Value; got != want {
			t.Errorf("%v became %q, want %q", setting, got, want)
		}
	}
}

func TestThreadsReachTheEXREncoder(t *testing.T) {
	r, err := Parse("a.glb", []string{"--threads", "3", "--frames", "0-1"})
	if err != nil {
		t.Fatal(err)
	}
	shots, err := r.Shots()
	if err != nil || len(shots) != 2 || shots[1].Outputs.EXR.Threads != 3 {
		t.Errorf("got %+v and error %v", shots, err)
	}
}
