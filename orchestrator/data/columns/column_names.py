"""What a column's name says: which column a setting means, and what the column is for."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

from orchestrator.data.parsed.table import Table
from orchestrator.data.settings import Column
from orchestrator.errors import InputError, suggest

NAMES_SHOWN = 6
_OF_NODE = r"( ?(node|vertex|junction))?( ?id)?"
_FROM = "from|source|src|start|origin|init|tail|u|i"
_TO = "to|target|dst|dest|destination|end|term|head|v|j"
_SO_MUCH = "((annual|yearly|monthly|weekly|daily|total|max|customer) )?"
_UNIT = "( (t|tons?|tonnes|kg|units?|pallets|eur|usd|k|(per|in) .*))?"
_SITE = "site|facility|warehouse|depot|plant|dc|hub|candidate|supplier"
_CLIENT = "client|customer"

# Both are matched against a name's lower-case words, joined by single spaces.
PURPOSES = {
    "an id": r"(.* )?(id|idx|uuid|key|no|nr)|id .*|(case|user|object|row|f|g|o|u)id|#"
    r"|index( level \d+)?|level \d+|unnamed \d+|(row|node|point|serial|case)( num(ber)?)?|number",
    "a label": r"(.* )?(label|class|cluster|category|type|code)|labels|target|group|name"
    r"|zip|zipcode|postcode",
    "a time": r"(.* )?(timestamp|datetime|date)|time|day",
    "a prediction": r"(.* )?pred(icted|iction)?( .*)?",
}
MEANINGS = {
    "from": rf"({_FROM}){_OF_NODE}|(node|vertex|id) (1|a|from)|fnode",
    "to": rf"({_TO}){_OF_NODE}|(node|vertex|id) (2|b|to)|tnode",
    "length": r"(.* )?(length|len|distance|dist)( .*)?|km|m|met(re|er)s|miles",
    "cost": r"(.* )?(weight|cost|time|minutes|seconds|duration)( .*)?|w",
    "edge": r"((edge|link|road|arc) ?)?(id|no|nr)|edge|link|arc|index",
    "own node": r"(nodes?|vertex|junction|intersection)( ?id)?",
    "node": r"(.* )?(nodes?|vertex|junction|intersection)( ?id)?|osm ?id",
    "place": r"location|place|site|town|city|station",
    "own id": r"ids?|name|demands?|sites",
    "geometry": r"(.* )?(geom|geometry|wkt|wkb|ewkt|coordinates|coords|geolocation|geohash"
    r"|lat ?(lon|lng|long)|(lon|lng|long) ?lat|geo ?point( 2 d)?)",
    "location": r"(.* )?(location|loc|position|pos|point|place|geo|gps|xy|centroid)( \d)?",
    "site": rf"({_SITE})s?( ?(id|no|nr|name))?",
    "one site": rf"({_SITE}) (\d+|[a-z])",
    "client": rf"({_CLIENT})s?( ?(id|no|nr|name))?|demand (point|node|id)( id)?",
    "corner": rf"|row labels|id|no|nr|name|index|unnamed 0|(from|source|origin|{_SITE}|{_CLIENT})s?"
    r"( ?(id|no|nr|name))?( (to|destination|customer|client|site)s?)?",
    "row id": r"(.* )?(id|no|nr|code)|#|number|zip|zipcode|postcode",
    "site_cost": rf"{_SO_MUCH}((fixed|opening|open|setup|site|facility) ?costs?"
    rf"|fixed|opening|rent|cost){_UNIT}",
    "weight": rf"{_SO_MUCH}(demands?|weights?|volume|quantity|population|count|proportion"
    rf"|requirements?|required|bedarf){_UNIT}",
    "capacity": rf"{_SO_MUCH}(capacity|capacities|supply|availability|available|angebot){_UNIT}",
    "time of day": r"(.* )?(time|hour|hhmm|hhmmss)( .*)?",
}


def find_column(table: Table, wanted: Column, setting: str) -> int:
    """Names match exactly if they can, and otherwise whatever their case and spacing."""
    width = len(table.cells)
    if isinstance(wanted, str):
        if len(found := _named(table, wanted)) == 1:
            return found[0]
        if found:
            raise InputError(
                f"{table.label}: {len(found)} columns are named {wanted}; "
                f"in {setting}, give one of the positions {', '.join(map(str, found))}"
            )
        if not wanted.strip().isdecimal():
            advice = f"it has no header, so give positions from 0 to {width - 1}"
            raise InputError(
                f"{table.label} has no column {wanted}, which {setting} names; "
                f"{suggest(wanted, map(table.name, range(width))) if table.names else advice}"
            )
    if not 0 <= int(wanted) < width:
        raise InputError(
            f"{table.label} has no column {wanted}, which {setting} names; "
            f"positions run from 0 to {width - 1}"
        )
    return int(wanted)


def find_columns(table: Table, wanted: Sequence[Column] | None, setting: str) -> list[int]:
    found = [find_column(table, column, setting) for column in wanted or []]
    if twice := [column for column, count in Counter(found).items() if count > 1]:
        raise InputError(f"{table.label}: {setting} names {table.name(twice[0])} twice; drop one")
    return found


def has_column(table: Table, wanted: Column) -> bool:
    by_position = str(wanted).strip().isdecimal() and int(wanted) < len(table.cells)
    return by_position or bool(_named(table, str(wanted)))


def listed(table: Table, columns: Sequence[int]) -> str:
    names = [table.name(column) for column in columns]
    if len(names) > NAMES_SHOWN:
        return f"{names[0]}, {names[1]}, ..., {names[-1]} [{len(names)} columns]"
    return ", ".join(names)


def purpose(name: str) -> str | None:
    """What a column of this name is, if not a coordinate."""
    phrase = " ".join(words(name))
    return next((what for what, form in PURPOSES.items() if re.fullmatch(form, phrase)), None)


def is_named(name: str, meaning: str) -> bool:
    return re.fullmatch(MEANINGS[meaning], " ".join(words(name))) is not None


def named_ends(table: Table) -> list[int]:
    """The columns named like the two ends of an edge or of a route, if there are both."""
    columns = [c for c in range(len(table.cells)) if len(table.given_name(c)) > 1]
    for meanings in (("from", "to"), ("site", "client")):
        found = [[c for c in columns if is_named(table.name(c), meaning)] for meaning in meanings]
        if all(found):
            return found[0] + found[1]
    return []


@lru_cache(4096)
def words(name: str) -> tuple[str, ...]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:200])
    return tuple(re.findall(r"[^\W\d_]+|\d+|#", _plain(spaced)))


def _named(table: Table, wanted: str) -> list[int]:
    names = [table.name(column) for column in range(len(table.cells))]
    return [i for i, name in enumerate(names) if name == wanted] or [
        i for i, name in enumerate(names) if _plain(name) == _plain(wanted)
    ]


def _plain(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())
