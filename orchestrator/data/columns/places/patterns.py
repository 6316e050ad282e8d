"""How angles and places are written. The patterns suit both `re` and polars."""

_EXPONENT = r"(?:[eE][+-]?[0-9]+)?"
_SIGN = "[+\u2212-]?"

# A plain number with a decimal point or none: -8.06, 47, .5e2
DECIMAL = rf"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+){_EXPONENT}"


# Angles

# The last part of an angle, which alone may have a fraction: 47, 47.1, 47,1
_LAST_PART = r"[0-9]{1,3}(?:[.,][0-9]+)?"
_MINUTE_MARK = "['\u2032\u2019\u00b4]"
_SECOND_MARK = "(?:[\"\u2033\u201d]|''|\u2032\u2032)"

# 06.5' or 06'01", where the last mark may be left out
_MINUTES = rf"{_LAST_PART} ?{_MINUTE_MARK}?"
_MINUTES_AND_SECONDS = rf"[0-9]{{1,2}} ?{_MINUTE_MARK} ?{_LAST_PART} ?{_SECOND_MARK}?"

# 47.1°, 47°06.5', 47d06'01"
_WITH_DEGREE_MARK = (
    rf"(?:{_LAST_PART} ?[°º˚]|[0-9]{{1,3}} ?[°º˚d] ?(?:{_MINUTES}|{_MINUTES_AND_SECONDS}))"
)

# 47.1, 47 06 01, 47:06:01, which are angles only beside a compass letter
_WITHOUT_MARKS = rf"(?:[0-9]{{1,3}}[ :](?:[0-9]{{1,2}}[ :])?)?{_LAST_PART}"
_BESIDE_LETTER = rf"{_SIGN}(?:{_WITH_DEGREE_MARK}|{_WITHOUT_MARKS})"

# 47.1N, N 47 06 01, -8°03'50"
ANGLE = rf"{_BESIDE_LETTER} ?[NSEWnsew]|[NSEW] ?{_BESIDE_LETTER}|{_SIGN}{_WITH_DEGREE_MARK}"


# Geometries

_SHAPE = r"(?:MULTI)?(?:POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION"

# Well-known text: POINT (8 47), SRID=4326;POINT Z (8 47 400), POLYGON EMPTY
WKT = rf"(?i:(?:SRID=[0-9]+; ?)?(?:{_SHAPE}) ?(?:Z|M|ZM)? ?(?:\(.*\)|EMPTY))"

# Well-known binary in hexadecimal: 0101000000..., perhaps after \x or 0x. It starts with the byte
# order and the type of shape. The type is 1 to 7, plus 1000, 2000 or 3000, and may carry flags.
_LITTLE_ENDIAN_START = "01(?:0[1-7]00|e[9a-f]03|d[1-7]07|b[9a-f]0b)00[02468ace]0"
_BIG_ENDIAN_START = "00[02468ace]000(?:000[1-7]|03e[9a-f]|07d[1-7]|0bb[9a-f])"
WKB = rf"(?i:(?:\\x|0x)?(?:{_LITTLE_ENDIAN_START}|{_BIG_ENDIAN_START})[0-9a-f]{{8,}})"

# {"type": "Point", "coordinates": [8, 47]}
_GEOJSON = r'\{.*"coordinates".*\}'

GEOMETRY = f"{WKT}|{WKB}|{_GEOJSON}"


# Two coordinates in one cell

# 47.1 or 47N, but not 47
_FRACTION_OR_ANGLE = rf"{_SIGN}[0-9]+\.[0-9]+{_EXPONENT}|{ANGLE}"

# 47.1, 47N or 47
_NUMBER_OR_ANGLE = rf"{ANGLE}|{_SIGN}[0-9]+(?:\.[0-9]*)?{_EXPONENT}"

# What stands between the two: spaces, or one of , ; / |
_SEPARATOR = r"(?: ?[,;/|] *| +)"

# 47,1 and what may stand between two such numbers
_WITH_DECIMAL_COMMA = rf"{_SIGN}[0-9]+,[0-9]+"
_DECIMAL_COMMA_SEPARATOR = "(?:[,;]? |;)"

# "47 8". Two whole numbers are a pair only in brackets, or under a name such as location.
LOOSE_PAIR = rf"(?:{_NUMBER_OR_ANGLE}){_SEPARATOR}(?:{_NUMBER_OR_ANGLE})"

# "(47, 8)" or "[47.1 8.06]"
BRACKETED_PAIR = rf"[(\[] *{LOOSE_PAIR} *[)\]]"

PAIR = "|".join(
    [
        # "47.1, 8.06" or "47N 8E"
        rf"(?:{_FRACTION_OR_ANGLE}){_SEPARATOR}(?:{_FRACTION_OR_ANGLE})",
        BRACKETED_PAIR,
        # "1 Main St (47.1, 8.06)"
        rf".*\((?:{_FRACTION_OR_ANGLE}), ?(?:{_FRACTION_OR_ANGLE})\)",
        # "47,123; 8,061", with at least three decimals
        rf"\(?{_WITH_DECIMAL_COMMA}[0-9]{{2}}{_DECIMAL_COMMA_SEPARATOR}"
        rf"{_WITH_DECIMAL_COMMA}[0-9]{{2}}\)?",
    ]
)

# Captures the two halves of any pair. Those with decimal commas have groups of their own.
PAIR_HALVES = (
    rf"^[(\[]?(?P<first_with_comma>{_WITH_DECIMAL_COMMA}){_DECIMAL_COMMA_SEPARATOR}"
    rf"(?P<second_with_comma>{_WITH_DECIMAL_COMMA})[)\]]?$"
    rf"|^(?:.*[(\[])? *(?P<first>{_NUMBER_OR_ANGLE}){_SEPARATOR}"
    rf"(?P<second>{_NUMBER_OR_ANGLE}) *[)\]]?$"
)


def keyed_number(key_pattern: str) -> str:
    """A pattern that captures the number after a key, as in lat=47.1 or {"lat": "47.1"}."""
    return rf"""(?i:\b(?:{key_pattern})["']? ?[:=] ?["']?)({DECIMAL})"""
