"""One module per file format. Each exposes a `plr_tool.Format`, registered in pyproject.toml."""
