// Command pack builds a release: archives, Debian packages and their checksums. scripts/release.sh runs it.
//
//	go run ./internal/tools/pack [-only linux-amd64.tar.gz,amd64.deb] DIR
//
// It runs in the module's root, and needs only Go. The same commit and the same Go give the same bytes.
package main

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/metatron-render/metatron/internal/base/files"
)

func main() {
	log.SetFlags(0)
	only := flag.String("only", "", "build only the packages whose names end with one of this `LIST`")
	flag.Parse()
	if flag.NArg() != 1 {
		log.Fatal("usage: pack [-only LIST] DIR")
	}
	if err := run(flag.Arg(0), strings.Split(*only, ",")); err != nil {
		log.Fatal("pack: ", err)
	}
}

// run replaces the packages in a folder only when all of them have been built.
func run(folder string, endings []string) error {
	source, err := describeSource(".")
	if err != nil {
		return err
	}
	chosen, err := choose(packagesOf(source.version), endings)
	if err != nil {
		return err
	}
	checksums := filepath.Join(folder, "SHA256SUMS")
	if err := files.Check(checksums); err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "metatron-pack")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }() // what is left costs only space

	b := builder{source: source, scratch: scratch, built: map[target]build{}}
	if b.manuals, err = makeManuals(source, scratch); err != nil {
		return err
	}
	var outputs []files.Output
	var sums bytes.Buffer
	for _, p := range chosen {
		log.Print(p.name)
		data, err := b.pack(p)
		if err != nil {
			return fmt.Errorf("%s: %w", p.name, err)
		}
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(data), p.name)
		outputs = append(outputs, output(filepath.Join(folder, p.name), data))
	}
	return files.Write(append(outputs, output(checksums, sums.Bytes()))...)
}

func choose(all []pkg, endings []string) (chosen []pkg, err error) {
	for _, ending := range endings {
		if !slices.ContainsFunc(all, func(p pkg) bool { return strings.HasSuffix(p.name, ending) }) {
			return nil, fmt.Errorf("no package's name ends with %q", ending)
		}
	}
	for _, p := range all {
		if slices.ContainsFunc(endings, func(ending string) bool { return strings.HasSuffix(p.name, ending) }) {
			chosen = append(chosen, p)
		}
	}
	return chosen, nil
}

func output(path string, data []byte) files.Output {
	return files.Output{Path: path, Write: func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	}}
}

// command returns the output of a program that runs with further environment variables.
func command(env []string, program string, args ...string) ([]byte, error) {
	cmd := exec.Command(program, args...)
	cmd.Env = append(os.Environ(), env...)
	out, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return nil, fmt.Errorf("%s %s: %w\n%s", program, strings.Join(args, " "), err, exit.Stderr)
	}
	return out, err
}
