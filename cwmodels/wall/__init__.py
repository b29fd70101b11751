"""The wall as data: units, materials, sections and the file reader."""
