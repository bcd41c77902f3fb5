package scene

import (
	"hash/maphash"
	"io"
	"os"
	"slices"

	"github.com/metatron-render/metatron/internal/base/files"
)

// stamp records a file's state, to tell later whether it has changed.
type stamp struct {
	source files.Source
	file   string

	info os.FileInfo // of a file on the disk: its identity, size and time. It is nil if the file is missing
	seed maphash.Seed
	hash uint64 // of the content of any other file, which has no identity and often no time
}

func stampOf(source files.Source, file string) stamp {
	return stamp{source: source, file: file, seed: maphash.MakeSeed()}.renewed()
}

func (s stamp) renewed() stamp {
	if s.source.OnDisk(s.file) {
		s.info, _ = os.Stat(s.file)
		return s
	}
	var hash maphash.Hash
	hash.SetSeed(s.seed)
	err := s.source.Read(s.file, func(content *io.SectionReader) error {
		_, err := io.Copy(&hash, content)
		return err
	})
	if s.hash = 0; err == nil {
		s.hash = hash.Sum64()
	}
	return s
}

func unchanged(stamps []stamp) bool {
	return !slices.ContainsFunc(stamps, func(then stamp) bool {
		now := then.renewed()
		a, b := then.info, now.info
		if a == nil || b == nil {
			return a != b || then.hash != now.hash
		}
		return !os.SameFile(a, b) || a.Size() != b.Size() || !a.ModTime().Equal(b.ModTime())
	})
}
