"""How angles and places are written. The patterns suit both `re` and polars."""

DECIMAL = r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"

# 47.1°, 47°06'01", 47.1N, N 47 06 01.
_PART = r"[0-9]{1,3}(?:[.,][0-9]+)?"
_SIGN, _MINUTE, _SECOND = (
    "[+\u2212-]?",
    "['\u2032\u2019\u00b4]",
    "(?:[\"\u2033\u201d]|''|\u2032\u2032)",
)
_MARKED = (
    rf"(?:{_PART} ?[°º˚]|[0-9]{{1,3}} ?[°º˚d] ?(?:{_PART} ?{_MINUTE}?"
    rf"|[0-9]{{1,2}} ?{_MINUTE} ?{_PART} ?{_SECOND}?))"
)
_BARE = rf"(?:[0-9]{{1,3}}[ :](?:[0-9]{{1,2}}[ :])?)?{_PART}"
_LETTERED = rf"{_SIGN}(?:{_MARKED}|{_BARE})"
ANGLE = rf"{_LETTERED} ?[NSEWnsew]|[NSEW] ?{_LETTERED}|{_SIGN}{_MARKED}"

# POINT (8 47), the same in hexadecimal, and GeoJSON.
_SHAPE = r"(?:MULTI)?(?:POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION"
WKT = rf"(?i:(?:SRID=[0-9]+; ?)?(?:{_SHAPE}) ?(?:Z|M|ZM)? ?(?:\(.*\)|EMPTY))"
WKB = (
    r"(?i:(?:\\x|0x)?(?:01(?:0[1-7]00|e[9a-f]03|d[1-7]07|b[9a-f]0b)00[02468ace]0"
    r"|00[02468ace]000(?:000[1-7]|03e[9a-f]|07d[1-7]|0bb[9a-f]))[0-9a-f]{8,})"
)
GEOMETRY = rf'{WKT}|{WKB}|\{{.*"coordinates".*\}}'

# Two whole numbers are a pair only in brackets, or loosely under a name such as location.
_FINE = rf"{_SIGN}[0-9]+\.[0-9]+(?:[eE][+-]?[0-9]+)?|{ANGLE}"
_ANY = rf"{ANGLE}|{_SIGN}[0-9]+(?:\.[0-9]*)?(?:[eE][+-]?[0-9]+)?"
_COMMAS, _BETWEEN = rf"{_SIGN}[0-9]+,[0-9]+", r"(?: ?[,;/|] *| +)"
ENCLOSED = rf"[(\[] *(?:{_ANY}){_BETWEEN}(?:{_ANY}) *[)\]]"
PAIR = (
    rf"(?:{_FINE}){_BETWEEN}(?:{_FINE})|{ENCLOSED}|.*\((?:{_FINE}), ?(?:{_FINE})\)"
    rf"|\(?{_COMMAS}[0-9]{{2}}(?:[,;]? |;){_COMMAS}[0-9]{{2}}\)?"
)
LOOSE_PAIR = rf"(?:{_ANY}){_BETWEEN}(?:{_ANY})"
PAIR_PARTS = (
    rf"^[(\[]?(?P<left>{_COMMAS})(?:[,;]? |;)(?P<right>{_COMMAS})[)\]]?$"
    rf"|^(?:.*[(\[])? *(?P<first>{_ANY}){_BETWEEN}(?P<second>{_ANY}) *[)\]]?$"
)
KEYED = r"""(?i:\b(?:{})["']? ?[:=] ?["']?)(""" + DECIMAL + ")"
