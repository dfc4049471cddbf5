"""Word the engine's messages in Python: keywords for flags, and indices for lines."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ._inputs import File


@dataclass(frozen=True)
class Wording:
    files: list[File]
    folder: str  # that holds those which were written here

    def message(self, event: Mapping[str, Any]) -> str:
        if unknown := event.get("unknown_flag"):
            name, meant = (
                _literal(unknown.get(k, "").replace("-", "_")) for k in ("name", "meant")
            )
            return f"unknown keyword {name}" + f": did you mean {meant}?" * ("meant" in unknown)
        path, line = event.get("file"), event.get("line", 0)
        names = next((file.names for file in self.files if file.path == path), None)
        parts = event.get("parts") or [{"text": event.get("message", "")}]
        cause = self.text("".join(_part(part, names) for part in parts))
        if names:
            return f"{_name(names, line)}: {cause}"
        return f"{path}:{line}: {cause}" if line else f"{path}: {cause}" if path else cause

    def text(self, text: str) -> str:
        """Put the name of what was given in place of each file that was written for it."""
        for file in self.files:
            text = text.replace(file.path, file.names[0]) if file.names else text
        return text.replace(self.folder, "")


def _name(names: list[str], line: int) -> str:
    return names[line] if line < len(names) else names[0]


def _part(part: Mapping[str, Any], names: list[str] | None) -> str:
    if "line" in part and names:
        return _name(names, part["line"])
    if "flag" not in part:
        return str(part["text"])
    keyword, value = part["flag"].replace("-", "_"), part.get("value")
    if "key" in part:
        return f"{keyword}={{{_literal(part['key'])}: {_literal(value)}}}"
    return f"{keyword}=..." if value is None else f"{keyword}={_literal(value)}"


def _literal(text: str | None) -> str:
    return json.dumps(text, ensure_ascii=False) if text else "None"
