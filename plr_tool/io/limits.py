"""Caps on what an input may ask for, far above real use."""

MAX_BYTES = 1 << 30  # of one file, after decompression
MAX_MEMBERS = 1_000_000  # of an archive
MAX_ARCHIVE_BYTES = 64 << 30  # of all its members
MAX_NEWICK_DEPTH = 3_000_000
MAX_XML_DEPTH = 500_000
