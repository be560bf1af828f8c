"""Bytes in and out. `source` decodes a file once; `formats` finds the plugin that reads it."""
