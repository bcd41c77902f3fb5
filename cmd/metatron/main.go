// Command metatron renders glTF scenes with a spectral path tracer.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/metatron-render/metatron"
	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/jobs/slurm"
)

// The exit codes.
const (
	exitFailed      = 1 // images differ, or a case failed
	exitUsage       = 2 // bad usage or input
	exitSystem      = 3 // the device or the system failed
	exitInterrupted = 130
)

// errFailed ends a command that has already said what failed.
var errFailed = errors.New("failed")

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once

	memory.Govern()
	err := newRoot().ExecuteContext(ctx)
	switch {
	case err == nil:
	case ctx.Err() != nil:
		report(os.Stderr, "interrupted")
		os.Exit(exitInterrupted)
	case errors.Is(err, errFailed):
		os.Exit(exitFailed)
	case isSystemFailure(err) || errors.Is(err, slurm.ErrCluster):
		report(os.Stderr, err.Error())
		os.Exit(exitSystem)
	default:
		report(os.Stderr, err.Error())
		os.Exit(exitUsage)
	}
}

// packagingCommands are added by files with build tags.
var packagingCommands []func() *cobra.Command

// isSystemFailure reports whether an error is the machine's fault rather than the input's.
func isSystemFailure(err error) bool {
	return errors.Is(err, metatron.ErrDevice) || errors.Is(err, metatron.ErrStorage) || errors.Is(err, metatron.ErrMemory)
}

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:           "metatron",
		Short:         "A spectral path tracer for glTF",
		Example:       "  metatron render scene.gltf -o out.exr -o out.png",
		Version:       metatron.Release(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; see %s --help", err, cmd.CommandPath())
	})
	root.AddCommand(newRender(), newBatch(), newBatchTask(), newMerge(), newDenoise(), newConvert(), newCompare(), newTest(), newDevices(), newInfo(), newVersion())
	for _, newCommand := range packagingCommands {
		root.AddCommand(newCommand())
	}
	addCompletions(root)
	return root
}

// oneScene accepts exactly one argument.
func oneScene(cmd *cobra.Command, args []string) error {
	if len(args) != 1 {
		return fmt.Errorf("%s takes one .gltf or .glb file, not %d; see %s --help", cmd.Name(), len(args), cmd.CommandPath())
	}
	return nil
}

// report writes a message as one line of standard error.
func report(w io.Writer, message string) { _, _ = fmt.Fprintln(w, "metatron:", plain(message)) }

// plain keeps text from a file from breaking a line or steering the terminal.
func plain(text string) string {
	return strings.Join(strings.FieldsFunc(text, unicode.IsControl), " ")
}
