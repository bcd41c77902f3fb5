package main

import (
	"fmt"
	"slices"
	"strings"
)

// commandTables returns the file with one struct of functions for each level of dispatch.
func (b *binding) commandTables(names []string) string {
	fields, entries := map[string]string{}, map[string]string{}
	for _, name := range slices.Sorted(slices.Values(names)) {
		c, ok := b.registry.lookUpCommand(name)
		provider := b.registry.provider(name)
		if !ok || provider == "" {
			b.failf("%s is in none of the wanted versions and extensions", name)
			continue
		}
		field, level := strings.TrimPrefix(name, "vk"), dispatchLevel(c)
		fields[level] += fmt.Sprintf("%s %s\n", field, b.signature(c))
		entries[level] += fmt.Sprintf("{%q, &c.%s, %t},\n", name, field, slices.Contains(versions, provider))
	}
	var w strings.Builder
	w.WriteString("package vk\n\nimport \"unsafe\"\n")
	for _, level := range []string{"Global", "Instance", "Device"} {
		fmt.Fprintf(&w, `
// %[1]sCommands holds the commands of the %[2]s level. Those of an extension that is off may be nil.
type %[1]sCommands struct {
%[3]s}

func (c *%[1]sCommands) entries() []entry {
return []entry{
%[4]s}
}
`, level, strings.ToLower(level), fields[level], entries[level])
	}
	return w.String()
}

func dispatchLevel(c command) string {
	switch c.Params[0].Type {
	case "VkInstance", "VkPhysicalDevice":
		return "Instance"
	case "VkDevice", "VkQueue", "VkCommandBuffer":
		return "Device"
	default:
		return "Global"
	}
}

func (b *binding) signature(c command) string {
	var params []string
	for _, p := range c.Params {
		goType := b.goType(p)
		if strings.HasPrefix(goType, "[") { // C passes an array as a pointer
			goType = "*" + goType
		}
		params = append(params, parameterName(p.Name)+" "+goType)
	}
	signature := "func(" + strings.Join(params, ", ") + ")"
	if c.Proto.Type != "void" {
		signature += " " + b.goType(c.Proto)
	}
	return signature
}
