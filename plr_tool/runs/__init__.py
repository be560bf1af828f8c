"""From what the user names to methods, families and samples."""
