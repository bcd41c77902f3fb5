package main

import (
	"bytes"
	"crypto/md5"
	"fmt"
	"slices"
)

// A .deb is an ar archive of a version and two tarballs: see deb(5). It is written here because nfpm, the usual
// library, would bring a Git implementation and OpenPGP into go.mod and into every run of CI.

const control = `Package: metatron
Version: %s
Architecture: %s
Maintainer: The metatron project
Installed-Size: %d
Depends: libc6
Suggests: libvulkan1, mesa-vulkan-drivers | vulkan-icd
Section: graphics
Priority: optional
Description: spectral path tracer for glTF
 metatron renders glTF scenes on the CPU or, through Vulkan, on a GPU.
 It also renders batches, locally or on Slurm, and tests scenes against
 reference images.
`

// debianLayout puts each file where Debian's policy wants it.
func debianLayout(program entry, documents []entry, m manuals) []entry {
	files := slices.Concat(under("usr/bin", []entry{program}), under("usr/share/doc/metatron", documents))
	for _, page := range m.pages {
		files = append(files, entry{name: "usr/share/man/man1/" + page.name + ".gz", data: gzipped(page.data)})
	}
	for i, shell := range shells {
		if shell.debianFolder != "" {
			files = append(files, entry{name: shell.debianFolder + "/" + shell.script, data: m.completions[i].data})
		}
	}
	return files
}

func debianPackage(s source, arch string, files []entry) ([]byte, error) {
	var sums bytes.Buffer // for dpkg --verify
	kibibytes := 0
	for _, file := range files {
		fmt.Fprintf(&sums, "%x  %s\n", md5.Sum(file.data), file.name)
		kibibytes += (len(file.data) + 1023) / 1024
	}
	controlArchive, err := tarArchive(under(".", []entry{
		{name: "control", data: fmt.Appendf(nil, control, debianVersion(s.version), arch, kibibytes)},
		{name: "md5sums", data: sums.Bytes()},
	}), s.time)
	if err != nil {
		return nil, err
	}
	dataArchive, err := tarArchive(under(".", files), s.time)
	if err != nil {
		return nil, err
	}

	deb := []byte("!<arch>\n")
	for _, member := range []entry{
		{name: "debian-binary", data: []byte("2.0\n")}, {name: "control.tar.gz", data: controlArchive}, {name: "data.tar.gz", data: dataArchive},
	} {
		const owner, group, mode = 0, 0, 0o100644
		deb = fmt.Appendf(deb, "%-16s%-12d%-6d%-6d%-8o%-10d`\n", member.name, s.time.Unix(), owner, group, mode, len(member.data))
		if deb = append(deb, member.data...); len(deb)%2 != 0 {
			deb = append(deb, '\n')
		}
	}
	return deb, nil
}
