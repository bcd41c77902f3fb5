package translate

import (
	"go/ast"
	"go/token"
	"slices"
	"strings"
)

// directive is a line "//glsl:verb argument" of a doc comment. The zero directive is none.
type directive struct{ verb, argument string }

// parseDirective returns the directive in doc, whose verb must be one of those allowed.
func (p *Program) parseDirective(doc *ast.CommentGroup, allowed ...string) directive {
	var found directive
	if doc == nil {
		return found
	}
	for _, comment := range doc.List {
		text, ok := strings.CutPrefix(comment.Text, "//glsl:")
		if !ok {
			continue
		}
		words := strings.Fields(text)
		switch {
		case len(words) == 0 || !slices.Contains(allowed, words[0]):
			p.refuse(comment.Pos(), "a directive here is glsl:%s", strings.Join(allowed, " or glsl:"))
		case found.verb != "":
			p.refuse(comment.Pos(), "a declaration takes one directive")
		case len(words) != 2:
			p.refuse(comment.Pos(), "a directive takes one argument")
		case words[0] != "op" && !token.IsIdentifier(words[1]):
			p.refuse(comment.Pos(), "%q is not a GLSL name", words[1])
		}
		found = directive{words[0], words[1]}
		p.handWritten[found.argument] = true
	}
	return found
}
