"""How far a stream is from its benchmark."""

from __future__ import annotations

import json
from collections.abc import Iterable
from contextlib import ExitStack
from html import escape
from typing import Any

from . import _display, _java
from ._errors import require
from ._files import write_file
from ._options import StrPath, option_words, path_words
from ._profile import Profiles, source_words, weighted


class Audit:
    """Made by `satstream.audit`. A notebook shows its page of charts."""

    verdict: str
    """good, fair or poor."""

    figures: dict[str, Any]
    """What `satstream audit --json` prints."""

    def __init__(self, figures: dict[str, Any], page: bytes) -> None:
        self.verdict, self.figures, self._page = figures["verdict"], figures, page

    def save(self, path: StrPath) -> None:
        """Writes the page, as one HTML file."""
        write_file(path, self._page)

    def __repr__(self) -> str:
        rows = [("verdict", self.verdict)]
        rows += [("fault", fault) for fault in self.figures["faults"]]
        rows += [("giveaway", feature) for feature in self.figures["giveaways"]]
        return _display.text_table(f"Audit of {self.figures['generator']}", rows)

    def _repr_html_(self) -> str:
        # In a frame, so that its styles and the notebook's leave each other alone.
        return (
            f'<iframe title="Audit" sandbox srcdoc="{escape(self._page.decode())}"'
            ' style="width:100%;height:40em;border:0;resize:vertical"></iframe>'
        )


def audit(
    profile: Profiles, benchmark: StrPath | Iterable[StrPath], **options: object
) -> Audit:
    """Compares a stream with a benchmark. The options are `satstream audit`'s."""
    require("out" not in options, "there is no option out; call the audit's save")
    folders = [f"--benchmark={word}" for word in path_words(benchmark)]
    with _java.scratch() as folder, ExitStack() as samplers:
        page = folder / "audit.html"
        words = [
            *source_words(weighted(profile), folder, samplers),
            *option_words(options),
        ]
        command = ["audit", "--json", f"--out={page}", *words, *folders]
        (result,) = _java.run(command, "auditing")
        html = page.read_bytes()
    figures = json.loads(result)
    del figures["report"]
    return Audit(figures, html)
