"""What every kind of instance is assembled with: the settings, the files they name, and notices."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal, Self

from orchestrator.console import notice
from orchestrator.data.formats.catalog import read_file
from orchestrator.data.parsed.table import Table
from orchestrator.data.python_objects.read_object import read_object
from orchestrator.data.settings import DataSettings, Kind
from orchestrator.errors import InputError

Role = Literal["demands", "sites", "existing"]
"""What the rows of a further table are. Each is also the setting that gives such a table."""

ROLE_NOUNS = {
    "demands": ("demand", "demands"),
    "sites": ("site", "sites"),
    "existing": ("existing facility", "existing facilities"),
}
"""What a message calls one row of each role, and several."""

WARNING_PREFIX = "warning: "
KIND_DESCRIPTIONS = {"points": "a table of points", "graph": "a graph", "costs": "a cost matrix"}

INAPPLICABLE_SETTINGS = {
    "points": ("demands", "clients"),
    "graph": ("metric", "standardize", "clients"),
    "costs": ("metric", "standardize", "demands", "sites", "sort_by"),
}
"""The settings that make no sense for each kind of data."""

DETECTED_DELIMITERS = ("\t", ";", "|", ",", " ")


@dataclass(frozen=True)
class AssemblyContext:
    settings: DataSettings

    resolve: Callable[[str], Path] = Path
    """Finds a file that `demands`, `sites` or `existing` names."""

    quiet: bool = False
    """Whether to leave out the notice of how the data were read, as for a built-in data set."""

    is_live: bool = False
    """Whether the demands will come later, so that only the space and its sites matter."""

    def with_settings(self, **changes: Any) -> Self:
        return replace(self, settings=self.settings.model_copy(update=changes))

    def check_settings(self, kind: Kind, label: str) -> None:
        """Refuse settings that contradict the kind of the data, or that do not apply to it."""
        diagnosis = f"{label} is {KIND_DESCRIPTIONS[kind]}"
        if self.settings.kind not in (None, kind):
            raise InputError(f"{diagnosis}, but kind is {self.settings.kind}; drop kind")
        for setting in INAPPLICABLE_SETTINGS[kind]:
            value = getattr(self.settings, setting)
            if value is None or value is False:
                continue
            remedy = "drop that setting"
            if kind == "points" and setting == "demands":
                remedy += ', or set kind = "graph" if its rows are edges'
            elif kind == "points":
                remedy += ', or set kind = "costs" if it holds costs'
            raise InputError(f"{diagnosis}, which takes no {setting}; {remedy}")

    def announce(self, label: str, remarks: Iterable[str]) -> None:
        """Print how the main data were read, unless the context is quiet."""
        if not self.quiet:
            print_remarks(label, remarks)

    def note_too_few_rows(self, label: str, count: int) -> None:
        """Print a notice if the setting `rows` asks for more than the `count` that there are."""
        if self.settings.rows and self.settings.rows > count:
            notice(f"{label} has only {count:,} of {self.settings.rows:,} rows: using them all")

    def read_table(self, role: Role, kind: Kind, max_rows: int | None = None) -> Table:
        """Read the table that the setting `role` gives.

        It shares the main file's encoding and decimal mark, and its delimiter if that is one that
        would not be detected.
        """
        main = self.settings
        settings = DataSettings(
            kind=kind,
            rows=max_rows,
            decimal=main.decimal,
            encoding=main.encoding,
            delimiter=None if main.delimiter in DETECTED_DELIMITERS else main.delimiter,
        )
        source = getattr(main, role)
        if isinstance(source, str):
            content = read_file(self.resolve(source), settings, source, role=role)
        else:
            content = read_object(source, settings, role)
        if not isinstance(content, Table):
            raise InputError(f"{content.label} is not a table; {role} needs a row for each")
        if not content.height or not content.cells:
            raise InputError(f"{content.label} has no rows; {role} needs at least one")
        return content


def counted_in_role(count: int, role: Role) -> str:
    """A count with the noun of a role, such as "1 site" or "3 existing facilities"."""
    singular, plural = ROLE_NOUNS[role]
    return f"{count:,} {singular if count == 1 else plural}"


def print_remarks(label: str, remarks: Iterable[str]) -> None:
    """Print the remarks in one notice. Those that start with "warning: " get a line each."""
    facts = []
    warnings = []
    for remark in remarks:
        if remark.startswith(WARNING_PREFIX):
            warnings.append(remark.removeprefix(WARNING_PREFIX))
        elif remark:
            facts.append(remark)
    notice(f"{label}: {'; '.join(facts)}")
    for warning in warnings:
        print_warning(label, warning)


def print_warning(label: str, warning: str) -> None:
    notice(f"{WARNING_PREFIX}{label}: {warning}")
