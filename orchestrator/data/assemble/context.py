"""What every kind of instance is assembled with: the settings, and the files that they name."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from orchestrator.console import notice
from orchestrator.data.formats.catalog import read_file
from orchestrator.data.parsed.table import Table
from orchestrator.data.python_objects.read_object import read_object
from orchestrator.data.settings import DataSettings, Kind
from orchestrator.errors import InputError

WARNING = "warning: "
KINDS = {"points": "a table of points", "graph": "a graph", "costs": "a cost matrix"}
FOREIGN = {
    "points": ("demands", "clients"),
    "graph": ("metric", "standardize", "clients"),
    "costs": ("metric", "standardize", "demands", "sites", "sort_by", "predictions"),
}
"""The settings that make no sense for a kind."""


@dataclass(frozen=True)
class AssemblyContext:
    layout: DataSettings
    resolve: Callable[[str], Path] = Path
    quiet: bool = False
    """Whether the source is a built-in one, of which there is nothing to say."""

    is_live: bool = False
    """Whether the demands will come later, so that only the space and its sites matter."""

    def changed(self, **settings: Any) -> Self:
        return replace(self, layout=self.layout.model_copy(update=settings))

    def admit(self, kind: Kind, label: str) -> None:
        if self.layout.kind not in (None, kind):
            raise InputError(f"{label} is {KINDS[kind]}, but kind is {self.layout.kind}; drop kind")
        for setting in FOREIGN[kind]:
            if (value := getattr(self.layout, setting)) is not None and value is not False:
                remedy = "drop that setting"
                if kind == "points" and setting == "demands":
                    remedy += ', or set kind = "graph" if its rows are edges'
                elif kind == "points":
                    remedy += ', or set kind = "costs" if it holds costs'
                raise InputError(f"{label} is {KINDS[kind]}, which takes no {setting}; {remedy}")

    def announce(self, label: str, *parts: str) -> None:
        """The parts that start with "warning: " get lines of their own."""
        if not self.quiet:
            facts = [part for part in parts if part and not part.startswith(WARNING)]
            notice(f"{label}: {'; '.join(facts)}")
        self.warn(label, [part.removeprefix(WARNING) for part in parts if part.startswith(WARNING)])

    def warn(self, label: str, doubts: Iterable[str]) -> None:
        for doubt in () if self.quiet else doubts:
            notice(f"{WARNING}{label}: {doubt}")

    def note_shortfall(self, label: str, count: int) -> None:
        if self.layout.rows and self.layout.rows > count:
            notice(f"{label} has only {count:,} of {self.layout.rows:,} rows: using them all")

    def side_table(self, setting: str, kind: Kind, rows: int | None = None) -> Table:
        """The table that `demands` or `sites` gives, in the data set's encoding and decimals."""
        source, main = getattr(self.layout, setting), self.layout
        unusual = main.delimiter if main.delimiter not in tuple("\t;|, ") else None
        layout = DataSettings(
            kind=kind, rows=rows, decimal=main.decimal, encoding=main.encoding, delimiter=unusual
        )
        if isinstance(source, str):
            content = read_file(self.resolve(source), layout, source, role=setting)
        else:
            content = read_object(source, layout, setting)
        if not isinstance(content, Table):
            raise InputError(f"{content.label} is not a table; {setting} needs a row for each")
        if not content.height or not content.cells:
            raise InputError(f"{content.label} has no rows; {setting} needs at least one")
        return content
