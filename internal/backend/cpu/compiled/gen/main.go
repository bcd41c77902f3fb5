// Command gen compiles the kernel for amd64, and writes it as Go assembly. It needs clang-19 and lld-19.
package main

import (
	"bytes"
	"debug/elf"
	"encoding/binary"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/metatron-render/metatron/internal/kernel/feature"
	"github.com/metatron-render/metatron/internal/tools/ctranslate"
)

// stackBytes is the frame of each function in call_amd64.s, less what the traversal loop takes of it.
const stackBytes = 32768 - 1024

var compilerFlags = []string{
	"--target=x86_64-linux-gnu", "-std=gnu23", "-O3", "-march=x86-64-v3", "-mtune=generic",
	"-ffp-contract=off", "-fwrapv", "-fno-strict-aliasing", "-fno-math-errno", // as in Go
	"-fPIE", "-fvisibility=hidden", "-fno-stack-protector", "-ffunction-sections", "-fno-asynchronous-unwind-tables",
	"-mllvm", "-x86-cmov-converter=false", // the searches are written without branches, which would be mispredicted
	"-mno-red-zone", // c/path.c pushes
	"-gline-tables-only", "-fstack-usage",
}

// program is some of the kernel's Go, with the C that completes it.
type program struct {
	ctranslate.Source
	c        string
	variants []variant
}

// variant is one build of a program.
type variant struct {
	name     string
	features feature.Set
	inlining int // LLVM's threshold. The full path tracer gains little from a higher one, and grows by half
}

const kernel = "github.com/metatron-render/metatron/internal/kernel/"

var programs = []program{
	{
		ctranslate.Source{Package: kernel + "path", Function: "RenderStream", HandWritten: []string{
			"f32_Select", "bvh_Query_run", "bvh_Batch_interleave", "feature_Compiled", "res_prefetch", "sample_reverse24", "sample_scrambled", "guide_CDF_find",
			"texture_bytesOf",
		}},
		"c/path.c", []variant{{"full", ^feature.Set(0), 325}, {"lean", ^feature.Rare, 8000}},
	},
	{ctranslate.Source{Package: kernel + "cloth", Function: "Run", HandWritten: []string{"f32_Select"}}, "c/common.h", []variant{{"cloth", 0, 3000}}},
}

func main() {
	log.SetFlags(0)
	keep := flag.String("keep", "", "leave the C and ELF files with its symbols in this `folder`")
	flag.Parse()
	if err := generate(*keep); err != nil {
		log.Fatal(err)
	}
}

func generate(folder string) (err error) {
	if folder == "" {
		if folder, err = os.MkdirTemp("", "kernel"); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, os.RemoveAll(folder)) }()
	}
	var builds errgroup.Group
	for _, p := range programs {
		builds.Go(func() error {
			c, err := ctranslate.Translate(p.Source)
			if err != nil {
				return err
			}
			translation := filepath.Join(folder, p.Function+".h")
			if err := os.WriteFile(translation, []byte(c), 0o666); err != nil {
				return err
			}
			for _, v := range p.variants {
				builds.Go(func() error { return v.build(p.c, translation, filepath.Join(folder, v.name)) })
			}
			return nil
		})
	}
	return builds.Wait()
}

// build compiles and links a file of C, and writes the assembly. The other files get the base name.
func (v variant) build(c, translation, base string) error {
	absolute, err := filepath.Abs(translation)
	if err != nil {
		return err
	}
	err = run("clang-19", append(slices.Clone(compilerFlags), fmt.Sprintf("-DFEATURES=%#xull", uint64(v.features)), fmt.Sprintf("-DTRANSLATION=%q", absolute),
		"-mllvm", fmt.Sprint("-inlinehint-threshold=", v.inlining), "-x", "c", "-c", c, "-o", base+".o")...)
	if err != nil {
		return err
	}
	if err := checkStack(base + ".su"); err != nil {
		return err
	}
	if err := run("ld.lld-19", "--script=c/kernel.ld", "--gc-sections", "--emit-relocs", base+".o", "-o", base+".elf"); err != nil {
		return err
	}
	code, err := machineCode(base + ".elf")
	if err != nil {
		return err
	}
	return os.WriteFile(v.name+"_amd64.s", assembly(v.name+"Code", code), 0o666)
}

func run(tool string, args ...string) error {
	if output, err := exec.Command(tool, args...).CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w\n%s", tool, err, output)
	}
	return nil
}

// checkStack reads clang's report of each function's frame. The kernel has no recursion, so their sum is a bound.
func checkStack(report string) error {
	const overhead = 128 // the return address, alignment and what c/path.c pushes
	text, err := os.ReadFile(report)
	if err != nil {
		return err
	}
	total := 0
	for line := range strings.Lines(string(text)) {
		_, rest, _ := strings.Cut(line, "\t")
		field, _, _ := strings.Cut(rest, "\t")
		size, err := strconv.Atoi(field)
		if err != nil {
			return fmt.Errorf("%s: %w", report, err)
		}
		total += size + overhead
	}
	if total > stackBytes {
		return fmt.Errorf("the kernel may take %d bytes of stack, and call_amd64.s gives it %d", total, stackBytes)
	}
	return nil
}

// machineCode returns the code and the constants of a linked file, which must work at any address.
func machineCode(name string) (code []byte, err error) {
	file, err := elf.Open(name)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	for _, section := range file.Sections {
		if section.Flags&elf.SHF_ALLOC != 0 && section.Size > 0 && section.Name != ".text" {
			return nil, fmt.Errorf("the kernel has a section %s, which Go assembly cannot hold", section.Name)
		}
	}
	relocations, err := file.Section(".rela.text").Data()
	if err != nil {
		return nil, err
	}
	for entry := range slices.Chunk(relocations, binary.Size(elf.Rela64{})) {
		if kind := elf.R_X86_64(binary.LittleEndian.Uint32(entry[8:])); kind != elf.R_X86_64_PC32 && kind != elf.R_X86_64_PLT32 {
			return nil, fmt.Errorf("the kernel has a relocation %v, so it depends on its address", kind)
		}
	}
	return file.Section(".text").Data()
}

// preamble switches to the stack that it is given. Go's assembler marks a function that writes SP, and the
// runtime then knows not to unwind through it, as a profiler would try to.
const preamble = `// Code generated by go generate from internal/kernel. DO NOT EDIT.

//go:build !purego

#include "textflag.h"

// func %[1]s()
TEXT ·%[1]s(SB), NOSPLIT|NOFRAME, $0-0
	MOVQ SP, BX
	MOVQ SI, SP
	BYTE $0xe8; LONG $53 // CALL the code, which starts at byte 64
	MOVQ BX, SP
	RET
	PCALIGN $64
`

func assembly(function string, code []byte) []byte {
	const wordsInLine = 8
	text := bytes.NewBufferString(fmt.Sprintf(preamble, function))
	code = append(code, make([]byte, -len(code)&7)...)
	for line := range slices.Chunk(code, 8*wordsInLine) {
		var words []string
		for word := range slices.Chunk(line, 8) {
			words = append(words, fmt.Sprintf("QUAD $%#x", binary.LittleEndian.Uint64(word)))
		}
		fmt.Fprintf(text, "\t%s\n", strings.Join(words, "; "))
	}
	return text.Bytes()
}
