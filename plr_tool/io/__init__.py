"""Bytes to text and trees, and back. `source` decodes a file once, on disk or in an archive."""
