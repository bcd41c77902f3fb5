package translate

import (
	"fmt"
	"go/token"
)

// Error reports Go that the translator does not accept.
type Error struct {
	Pos    token.Position
	Reason string
}

func (e *Error) Error() string { return fmt.Sprintf("%v: %s", e.Pos, e.Reason) }

// refuse abandons the work in hand. As in go/parser, it unwinds the recursive descent by a panic
// that never leaves the package: see [catch].
func (p *Program) refuse(pos token.Pos, format string, args ...any) {
	panic(&Error{p.fset.Position(pos), fmt.Sprintf(format, args...)})
}

// catch runs work and returns its refusal, if any.
func catch(work func()) (err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case *Error:
			err = r
		default:
			panic(r)
		}
	}()
	work()
	return nil
}
