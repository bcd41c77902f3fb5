// Command gen writes the tables that package spectrum embeds, as little-endian float32.
package main

import (
	"encoding/binary"
	"log"
	"os"
)

func main() {
	for name, table := range map[string]any{"quartets.bin": quartets(), "sigmoids.bin": sigmoids()} {
		data, err := binary.Append(nil, binary.LittleEndian, table)
		if err == nil {
			err = os.WriteFile(name, data, 0o666)
		}
		if err != nil {
			log.Fatal(err)
		}
	}
}
