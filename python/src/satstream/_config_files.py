"""Reads the two kinds of file that the commands take: --config and --client-config."""

from __future__ import annotations

import codecs
import os
import re
from pathlib import Path

from ._errors import SatstreamError
from ._files import read_file

_OPTION = re.compile(r"(?:--)?([A-Za-z][\w.-]*)\s*[=:]\s*(.*)")
_QUOTED = re.compile(r"""(["'])(.*?)\1(\s+#.*)?""")
_PROPERTY = re.compile(r"((?:\\.|[^\\=:\s])*)\s*[=:]?\s*(.*)")
_ESCAPE = re.compile(r"\\(u[0-9a-fA-F]{4}|.)")
_ESCAPED = {"n": "\n", "r": "\r", "t": "\t", "f": "\f"}


def _lines(file: Path) -> list[str]:
    data = read_file(file)
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = data.decode("utf-16" if is_wide else "utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("latin1")
    return [line.strip() for line in re.split(r"\r\n?|\n", text)]


def read_options(file: Path) -> dict[str, str]:
    """Lines of `option = value`. What is set for `train` alone holds for Python too."""
    options: dict[str, str] = {}
    for number, line in enumerate(_lines(file), 1):
        if not line or line[0] in "#;":
            continue
        option = _OPTION.fullmatch(line)
        if option is None:
            raise SatstreamError(f"{file}:{number}: expected 'option = value'")
        quoted = _QUOTED.fullmatch(option[2])
        key = option[1].lower().replace("_", "-")
        options[key] = quoted[2] if quoted else re.sub(r"\s+#.*", "", option[2])
    own = {k[len("train.") :]: v for k, v in options.items() if k.startswith("train.")}
    return {**options, **own}


def _unescaped(text: str) -> str:
    def meaning(escape: re.Match[str]) -> str:
        code = escape[1]
        return chr(int(code[1:], 16)) if len(code) > 1 else _ESCAPED.get(code, code)

    return _ESCAPE.sub(meaning, text)


def read_properties(file: Path) -> dict[str, str]:
    """Java's properties format, with its escapes and continued lines."""
    properties = {}
    pending = ""
    for line in [*_lines(file), ""]:
        if not pending and (not line or line[0] in "#!"):
            continue
        pending += line
        if (len(line) - len(line.rstrip("\\"))) % 2:
            pending = pending[:-1]
            continue
        entry = _PROPERTY.match(pending)
        if entry:
            key, value = _unescaped(entry[1]), _unescaped(entry[2]).strip()
            is_path = key.endswith(".location")
            properties[key] = os.path.expanduser(value) if is_path else value
        pending = ""
    return properties
