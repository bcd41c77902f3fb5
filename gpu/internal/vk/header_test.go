package vk_test

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/metatron-render/metatron/internal/tools/testenv"
)

const prelude = "#include <stddef.h>\n#include <stdio.h>\n#include <vulkan/vulkan_core.h>\n"

// evaluate returns the values of integer expressions in C.
func evaluate(t *testing.T, expressions []string) []string {
	t.Helper()
	cc := func(source string, args ...string) ([]byte, error) {
		compiler := exec.CommandContext(t.Context(), testenv.Tool(t, "cc"), append(args, "-x", "c", "-")...)
		compiler.Stdin = strings.NewReader(source)
		return compiler.CombinedOutput()
	}
	if log, err := cc(prelude, "-fsyntax-only"); err != nil {
		testenv.Missing(t, "the Vulkan header (Debian: libvulkan-dev) cannot be included: "+string(log))
	}
	program := filepath.Join(t.TempDir(), "evaluate.exe")
	source := prelude + "static const long long values[] = {\n" + strings.Join(expressions, ",\n") + `};
int main(void) {
	for (size_t i = 0; i < sizeof values / sizeof *values; i++) printf("%lld\n", values[i]);
}`
	if log, err := cc(source, "-o", program); err != nil {
		t.Fatalf("cc: %v\n%s", err, log)
	}
	output, err := exec.CommandContext(t.Context(), program).Output()
	values := strings.Fields(string(output))
	if err != nil || len(values) != len(expressions) {
		t.Fatalf("%d values for %d expressions: %v", len(values), len(expressions), err)
	}
	return values
}

func TestLayoutsAndConstantsMatchTheCHeader(t *testing.T) {
	var expressions []string
	var inGo []int64
	expect := func(value int64, format string, args ...any) {
		expressions, inGo = append(expressions, fmt.Sprintf(format, args...)), append(inGo, value)
	}
	for name, structure := range structures {
		expect(int64(structure.Size()), "sizeof(%s)", name)
		expect(int64(structure.Align()), "_Alignof(%s)", name)
		for field := range structure.Fields() {
			if field.IsExported() {
				member := strings.ToLower(field.Name[:1]) + field.Name[1:]
				expect(int64(field.Offset), "offsetof(%s, %s)", name, member)
				expect(int64(field.Type.Size()), "sizeof(((%s *)0)->%s)", name, member)
			}
		}
	}
	for name, value := range constants {
		expect(value, "%s", name)
	}
	for i, inC := range evaluate(t, expressions) {
		if inC != strconv.FormatInt(inGo[i], 10) {
			t.Errorf("%s is %s in C and %d in Go", expressions[i], inC, inGo[i])
		}
	}
}
