"""Joins the modules of `browser/` into the one script that a page holds."""

import re
from importlib.resources import files

_IMPORT = re.compile(r'^import \{([^}]*)\} from "\./(\w+)\.js";\n', re.MULTILINE)
_EXPORT = re.compile(r"^export ((?:async )?(?:function|const) (\w+))", re.MULTILINE)
_COMMENT = re.compile(r"^ *(//.*|/\*\*(?:(?!\*/)[\s\S])*\*/)\n", re.MULTILINE)


def script(entry: str) -> str:
    """Each module keeps a scope of its own, and comes after those that it imports."""
    parts: dict[str, str] = {}

    def add(name: str) -> None:
        text = (files("plr_tool.report") / "browser" / f"{name}.js").read_text(encoding="utf-8")
        text = _COMMENT.sub("", text)
        for _, needed in _IMPORT.findall(text):
            if needed not in parts:
                add(needed)
        exported = ", ".join(name for _, name in _EXPORT.findall(text))
        body = _EXPORT.sub(r"\1", _IMPORT.sub(r"const {\1} = modules.\2;\n", text))
        parts[name] = f"modules.{name} = (() => {{{body}return {{ {exported} }};\n}})();\n"

    add(entry)
    return "const modules = {};\n" + "".join(parts.values())
