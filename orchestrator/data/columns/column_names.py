"""Guess from a column's name what the column holds.

Every pattern here is matched against the whole of a name's lower-case words, joined by single
spaces. So `fromNodeID` and `FROM_NODE_ID` are both matched as "from node id".
"""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from orchestrator.data.parsed.table import Table

MAX_NAME_LENGTH = 200
"""Only so many characters of a name are split into words."""

NON_COORDINATE_PATTERNS = {
    # "customer id", "id store", "objectid", "#", pandas's "unnamed 0" and "level 0", "row number"
    "an id": (
        r"(.* )?(id|idx|uuid|key|no|nr)|id .*|(case|user|object|row|f|g|o|u)id|#"
        r"|index( level \d+)?|level \d+|unnamed \d+|(row|node|point|serial|case)( num(ber)?)?"
        r"|number"
    ),
    # "class", "cover type", "target", "zip"
    "a label": (
        r"(.* )?(label|class|cluster|category|type|code)|labels|target|group|name"
        r"|zip|zipcode|postcode"
    ),
    # "pickup datetime", "day"
    "a time": r"(.* )?(timestamp|datetime|date)|time|day",
    # "pred x", "lat predicted"
    "a prediction": r"(.* )?pred(icted|iction)?( .*)?",
}
"""The names of columns that are no coordinates. Each key is the reason that a notice gives."""

_FROM = "from|source|src|start|origin|init|tail|u|i"
_TO = "to|target|dst|dest|destination|end|term|head|v|j"
_SITE = "site|facility|warehouse|depot|plant|dc|hub|candidate|supplier"
_CLIENT = "client|customer"

# These parts may all be absent.
_NODE_SUFFIX = r"( ?(node|vertex|junction))?( ?id)?"
_ID_SUFFIX = "( ?(id|no|nr|name))?"
_AMOUNT_PREFIX = "((annual|yearly|monthly|weekly|daily|total|max|customer) )?"
_UNIT_SUFFIX = "( (t|tons?|tonnes|kg|units?|pallets|eur|usd|k|(per|in) .*))?"

MEANING_PATTERNS = {
    # The start of an edge: "source", "from node id", "node 1"
    "from": rf"({_FROM}){_NODE_SUFFIX}|(node|vertex|id) (1|a|from)|fnode",
    # The end of an edge: "target", "to node id", "node 2"
    "to": rf"({_TO}){_NODE_SUFFIX}|(node|vertex|id) (2|b|to)|tnode",
    # The length of an edge: "road length m", "km"
    "length": r"(.* )?(length|len|distance|dist)( .*)?|km|m|met(re|er)s|miles",
    # Another measure of an edge: "weight", "travel time"
    "cost": r"(.* )?(weight|cost|time|minutes|seconds|duration)( .*)?|w",
    # The id of an edge: "link id", "index"
    "edge": r"((edge|link|road|arc) ?)?(id|no|nr)|edge|link|arc|index",
    # A node, with no other word: "node", "vertex id"
    "only node": r"(nodes?|vertex|junction|intersection)( ?id)?",
    # Any node: "node", "nearest node id", "osmid"
    "node": r"(.* )?(nodes?|vertex|junction|intersection)( ?id)?|osm ?id",
    # The name of a place, which may be the name of a node: "town"
    "place": r"location|place|site|town|city|station",
    # An id that does not say of what, so may be that of a node: "id", "demands"
    "own id": r"ids?|name|demands?|sites",
    # Surely a whole place in each cell: "the geom", "lat lon", "geo point 2 d"
    "geometry": (
        r"(.* )?(geom|geometry|wkt|wkb|ewkt|coordinates|coords|geolocation|geohash"
        r"|lat ?(lon|lng|long)|(lon|lng|long) ?lat|geo ?point( 2 d)?)"
    ),
    # Perhaps a whole place in each cell: "pickup location", "point 1"
    "location": r"(.* )?(location|loc|position|pos|point|place|geo|gps|xy|centroid)( \d)?",
    # A column of sites: "depot", "warehouse id"
    "site": rf"({_SITE})s?{_ID_SUFFIX}",
    # One particular site: "depot 3", "plant b"
    "one site": rf"({_SITE}) (\d+|[a-z])",
    # A column of clients: "customer no", "demand point"
    "client": rf"({_CLIENT})s?{_ID_SUFFIX}|demand (point|node|id)( id)?",
    # The top left cell of a matrix with labels: "", "row labels", "from to", "plant customer"
    "corner": (
        rf"|row labels|id|no|nr|name|index|unnamed 0|(from|source|origin|{_SITE}|{_CLIENT})s?"
        rf"{_ID_SUFFIX}( (to|destination|customer|client|site)s?)?"
    ),
    # An id beside the costs of a matrix: "store no", "zip"
    "row id": r"(.* )?(id|no|nr|code)|#|number|zip|zipcode|postcode",
    # The opening cost of a site: "annual fixed cost eur", "rent"
    "site_cost": (
        rf"{_AMOUNT_PREFIX}((fixed|opening|open|setup|site|facility) ?costs?"
        rf"|fixed|opening|rent|cost){_UNIT_SUFFIX}"
    ),
    # The weight of a demand: "weekly demand pallets", "population"
    "weight": (
        rf"{_AMOUNT_PREFIX}(demands?|weights?|volume|quantity|population|count|proportion"
        rf"|requirements?|required|bedarf){_UNIT_SUFFIX}"
    ),
    # The capacity of a site: "max capacity", "supply per year"
    "capacity": (
        rf"{_AMOUNT_PREFIX}(capacity|capacities|supply|availability|available|angebot)"
        rf"{_UNIT_SUFFIX}"
    ),
    # A time without a date: "dep time", "hhmm"
    "time of day": r"(.* )?(time|hour|hhmm|hhmmss)( .*)?",
}


def is_named(name: str, meaning: str) -> bool:
    """Whether a name has the given meaning, which is a key of `MEANING_PATTERNS`."""
    return re.fullmatch(MEANING_PATTERNS[meaning], " ".join(words(name))) is not None


def is_named_length_or_cost(name: str) -> bool:
    return is_named(name, "length") or is_named(name, "cost")


def non_coordinate_role(name: str) -> str | None:
    """What a column of this name is, such as "an id", or None if it may be a coordinate."""
    phrase = " ".join(words(name))
    for role, pattern in NON_COORDINATE_PATTERNS.items():
        if re.fullmatch(pattern, phrase):
            return role
    return None


def columns_named(table: Table, columns: Iterable[int], meaning: str) -> list[int]:
    """Those of the columns whose names have the given meaning."""
    return [column for column in columns if is_named(table.name(column), meaning)]


def named_ends(table: Table) -> list[int]:
    """The columns that are named like from and to, or else like site and client.

    The list is empty unless the table has both ends. Names of one letter do not count.
    """
    columns = [column for column in range(len(table.cells)) if len(table.given_name(column)) > 1]
    for start_meaning, end_meaning in (("from", "to"), ("site", "client")):
        starts = columns_named(table, columns, start_meaning)
        ends = columns_named(table, columns, end_meaning)
        if starts and ends:
            return starts + ends
    return []


@lru_cache(4096)
def words(name: str) -> tuple[str, ...]:
    """Split a name into lower-case words: `pickupLat_2` gives pickup, lat and 2."""
    camel_case_split = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:MAX_NAME_LENGTH])
    # A word is a run of letters, a run of digits, or #.
    return tuple(re.findall(r"[^\W\d_]+|\d+|#", normalize_name(camel_case_split)))


def normalize_name(name: str) -> str:
    """Remove differences of case, spacing and Unicode form."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())
