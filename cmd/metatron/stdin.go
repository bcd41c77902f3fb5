package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/metatron-render/metatron/internal/base/memory"
	"github.com/metatron-render/metatron/internal/jobs/request"
)

// maxPipedScene is the most that the header of a GLB can declare. It ends an input that never does.
const maxPipedScene = math.MaxUint32

// readSceneIfPiped takes the scene from standard input if its name is "-".
func readSceneIfPiped(cmd *cobra.Command, r *request.Request) error {
	if r.Scene != "-" {
		return nil
	}
	in := cmd.InOrStdin()
	if file, ok := in.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		return errors.New("stdin: it is a terminal; pipe a GLB into metatron render -, or name a file")
	}
	// A read cannot be cancelled, so it is left behind if the command is interrupted.
	var data []byte
	done := make(chan error, 1)
	go func() {
		var err error
		data, err = memory.ReadAll("the scene", io.LimitReader(in, maxPipedScene+1))
		done <- err
	}()
	select {
	case <-cmd.Context().Done():
		return cmd.Context().Err()
	case err := <-done:
		if err != nil {
			return fmt.Errorf("stdin: %w", err)
		}
	}
	if int64(len(data)) > maxPipedScene {
		return errors.New("stdin: it is longer than 4 GiB, which no GLB is")
	}
	if data == nil { // which would mean a file on the disk
		data = []byte{}
	}
	r.Scene, r.Options.Data = "stdin", data
	return nil
}
