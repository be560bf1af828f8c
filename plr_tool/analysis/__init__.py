"""What each command computes: a module or folder per command, and `shared` for the rest."""
