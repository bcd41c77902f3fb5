package scene

import (
	"os"
	"slices"
)

// stamp records a file's identity, size and time, to tell later whether it has changed.
// Its info is nil if the file is missing.
type stamp struct {
	file string
	info os.FileInfo
}

func stampOf(file string) stamp {
	info, _ := os.Stat(file)
	return stamp{file, info}
}

func unchanged(stamps []stamp) bool {
	return !slices.ContainsFunc(stamps, func(then stamp) bool {
		a, b := then.info, stampOf(then.file).info
		if a == nil || b == nil {
			return a != b
		}
		return !os.SameFile(a, b) || a.Size() != b.Size() || !a.ModTime().Equal(b.ModTime())
	})
}
