"""A file in, a record out. `formats.read_record` is the entry."""
