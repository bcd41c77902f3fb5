package main

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// registry is the part of vk.xml that the generator reads.
type registry struct {
	Types      []typeDef `xml:"types>type"`
	Enums      []enumSet `xml:"enums"`
	Commands   []command `xml:"commands>command"`
	Features   []feature `xml:"feature"`
	Extensions []feature `xml:"extensions>extension"`
}

// forAPI is the attribute by which newer registries tell Vulkan from Vulkan SC.
type forAPI struct {
	API string `xml:"api,attr"`
}

func (f forAPI) foreign() bool {
	return f.API != "" && !slices.Contains(strings.Split(f.API, ","), "vulkan")
}

type typeDef struct {
	forAPI
	Category string        `xml:"category,attr"`
	NameAttr string        `xml:"name,attr"`
	NameTag  string        `xml:"name"`
	Alias    string        `xml:"alias,attr"`
	Base     string        `xml:"type"` // what a typedef, handle or bitmask is made of
	Members  []declaration `xml:"member"`
	Text     string        `xml:",chardata"`
}

func (t typeDef) name() string { return cmp.Or(t.NameAttr, t.NameTag) }

// declaration is a member, a parameter or a command's prototype.
type declaration struct {
	forAPI
	Type   string `xml:"type"`
	Name   string `xml:"name"`
	Length string `xml:"enum"`        // a named array length
	Values string `xml:"values,attr"` // of sType
	Text   string `xml:",chardata"`   // the C between the tags: const, *, [3], :24
}

type command struct {
	forAPI
	Proto  declaration   `xml:"proto"`
	Params []declaration `xml:"param"`
}

type enumSet struct {
	Name   string      `xml:"name,attr"`
	Values []enumerant `xml:"enum"`
}

type enumerant struct {
	forAPI
	Name      string `xml:"name,attr"`
	Alias     string `xml:"alias,attr"`
	Value     string `xml:"value,attr"`
	Bit       string `xml:"bitpos,attr"`
	Extends   string `xml:"extends,attr"`
	Offset    int64  `xml:"offset,attr"`
	Extension int64  `xml:"extnumber,attr"`
	Direction string `xml:"dir,attr"`
}

// feature is a version of Vulkan or an extension.
type feature struct {
	Name     string      `xml:"name,attr"`
	Number   string      `xml:"number,attr"`
	Enums    []enumerant `xml:"require>enum"`
	Commands []struct {
		Name string `xml:"name,attr"`
	} `xml:"require>command"`
}

func readRegistry(path string) (*registry, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	r := &registry{}
	if err := xml.Unmarshal(data, r); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	r.Types = slices.DeleteFunc(r.Types, func(t typeDef) bool { return t.foreign() })
	for i, t := range r.Types {
		r.Types[i].Members = slices.DeleteFunc(t.Members, declaration.foreign)
	}
	r.Commands = slices.DeleteFunc(r.Commands, command.foreign)
	for i, c := range r.Commands {
		r.Commands[i].Params = slices.DeleteFunc(c.Params, declaration.foreign)
	}
	return r, nil
}

func (r *registry) lookUpType(name string) (typeDef, bool) {
	return find(r.Types, func(t typeDef) bool { return t.name() == name })
}

func (r *registry) lookUpCommand(name string) (command, bool) {
	return find(r.Commands, func(c command) bool { return c.Proto.Name == name })
}

// headerVersion returns the registry's patch number.
func (r *registry) headerVersion() string {
	t, _ := r.lookUpType("VK_HEADER_VERSION")
	return regexp.MustCompile(`\d+\s*$`).FindString(strings.TrimSpace(t.Text))
}

// wanted returns the versions and extensions that the binding covers.
func (r *registry) wanted() []feature {
	return slices.DeleteFunc(slices.Concat(r.Features, r.Extensions), func(f feature) bool {
		return !slices.Contains(versions, f.Name) && !slices.Contains(extensions, f.Name)
	})
}

// provider returns the wanted version or extension that has the command, or "".
func (r *registry) provider(name string) string {
	for _, f := range r.wanted() {
		for _, c := range f.Commands {
			if c.Name == name {
				return f.Name
			}
		}
	}
	return ""
}

// enumerants returns the values of an enumeration, its own and those that wanted features add, with
// Value set to a Go expression. Aliases are left out.
func (r *registry) enumerants(name string) []enumerant {
	set, _ := find(r.Enums, func(s enumSet) bool { return s.Name == name })
	all := slices.Clone(set.Values)
	for _, f := range r.wanted() {
		number, _ := strconv.ParseInt(f.Number, 10, 64) // a version has none: its enumerants bring their own
		for _, e := range f.Enums {
			if e.Extends == name {
				e.Extension = cmp.Or(e.Extension, number)
				all = append(all, e)
			}
		}
	}
	var distinct []enumerant
	seen := map[string]bool{}
	for _, e := range all {
		if e.Alias == "" && !e.foreign() && !seen[e.Name] {
			seen[e.Name] = true
			e.Value = e.expression()
			distinct = append(distinct, e)
		}
	}
	return distinct
}

func (e enumerant) expression() string {
	switch {
	case e.Value != "":
		return e.Value
	case e.Bit != "":
		return "1 << " + e.Bit
	default: // each extension owns a block of a thousand values
		return fmt.Sprint(e.Direction, 1_000_000_000+1000*(e.Extension-1)+e.Offset)
	}
}

func find[T any](items []T, match func(T) bool) (item T, ok bool) {
	if i := slices.IndexFunc(items, match); i >= 0 {
		return items[i], true
	}
	return item, false
}
