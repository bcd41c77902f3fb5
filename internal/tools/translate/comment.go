package translate

import (
	"go/ast"
	"go/token"
	"slices"
	"strings"
)

// commentLines returns a comment, which may be nil, as GLSL lines without its directives.
func commentLines(group *ast.CommentGroup) []string {
	var lines []string
	for line := range strings.Lines(group.Text()) {
		// In GLSL a final backslash would draw the next line into the comment.
		lines = append(lines, strings.TrimRight("// "+line, " \t\r\n\\"))
	}
	return lines
}

// documented puts a short comment after a one-line declaration, and a long one above it.
func documented(doc []string, line string) string {
	if len(doc) == 1 {
		return line + " " + doc[0]
	}
	return strings.Join(append(slices.Clone(doc), line), "\n")
}

func (f *function) lineOf(pos token.Pos) int { return f.fset.PositionFor(pos, false).Line }

// emitGap carries over the comments and blank lines between two positions.
func (f *function) emitGap(from, to token.Pos) {
	line := f.lineOf(from)
	skipTo := func(pos token.Pos) {
		if last := len(f.lines) - 1; f.lineOf(pos) > line+1 && last >= 0 && f.lines[last] != "" {
			f.lines = append(f.lines, "")
		}
	}
	for _, group := range f.comments {
		if group.Pos() < from || group.End() > to {
			continue
		}
		text := commentLines(group)
		if f.lineOf(group.Pos()) == line && len(f.lines) > 0 && len(text) == 1 {
			f.lines[len(f.lines)-1] += " " + text[0]
		} else {
			skipTo(group.Pos())
			f.lines = append(f.lines, text...)
		}
		line = f.lineOf(group.End())
	}
	skipTo(to)
}

// lineEnd returns the end of the comment that follows pos on its line, or pos if there is none.
func (f *function) lineEnd(pos token.Pos) token.Pos {
	for _, group := range f.comments {
		if group.Pos() >= pos && f.lineOf(group.Pos()) == f.lineOf(pos) {
			return group.End()
		}
	}
	return pos
}
