package main

import (
	"fmt"
	"go/constant"
	"go/types"
	"log"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
	"golang.org/x/tools/go/packages"
)

var sizes = types.SizesFor("gc", "amd64")

// layout gives the generator the types and constants of package bvh, so that it repeats none.
type layout struct{ scope *types.Scope }

func loadLayout() (layout, error) {
	// The purego tag keeps out the assembly, which may be stale.
	config := packages.Config{Mode: packages.NeedTypes | packages.NeedSyntax, BuildFlags: []string{"-tags=purego"}}
	loaded, err := packages.Load(&config, "github.com/metatron-render/metatron/internal/backend/bvh")
	if err != nil {
		return layout{}, fmt.Errorf("loading package bvh: %w", err)
	}
	if problems := loaded[0].Errors; len(problems) > 0 {
		return layout{}, fmt.Errorf("loading package bvh: %w", problems[0])
	}
	return layout{loaded[0].Types.Scope()}, nil
}

func (l layout) lookup(name string) types.Object {
	object := l.scope.Lookup(name)
	if object == nil {
		log.Fatalf("package bvh has no %s", name)
	}
	return object
}

func (l layout) integer(name string) int {
	n, _ := constant.Int64Val(l.lookup(name).(*types.Const).Val())
	return int(n)
}

func (l layout) float(name string) float32 {
	x, _ := constant.Float32Val(l.lookup(name).(*types.Const).Val())
	return x
}

func (l layout) imm8(name string) operand.U8   { return operand.U8(l.integer(name)) }
func (l layout) imm32(name string) operand.U32 { return operand.U32(l.integer(name)) }

func (l layout) sizeOf(typeName string) int { return int(sizes.Sizeof(l.lookup(typeName).Type())) }

// value is a Go value in memory.
type value struct {
	operand.Mem
	typ types.Type
}

// at returns the value of the named type that pointer points to.
func (l layout) at(typeName string, pointer reg.Register) value {
	return value{operand.Mem{Base: pointer}, l.lookup(typeName).Type()}
}

// field follows a path of field names. Embedded fields must be named too.
func (v value) field(path ...string) value {
	if len(path) == 0 {
		return v
	}
	var fields []*types.Var
	for f := range v.typ.Underlying().(*types.Struct).Fields() {
		if fields = append(fields, f); f.Name() == path[0] {
			offset := sizes.Offsetsof(fields)[len(fields)-1]
			return value{v.Offset(int(offset)), f.Type()}.field(path[1:]...)
		}
	}
	log.Fatalf("%s has no field %s", v.typ, path[0])
	return value{}
}

// element returns an element of an array.
func (v value) element(i int) value {
	typ := v.typ.Underlying().(*types.Array).Elem()
	return value{v.Offset(i * int(sizes.Sizeof(typ))), typ}
}
