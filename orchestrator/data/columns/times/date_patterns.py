"""How people and programs write dates, and how each way is rewritten into a few standard ones."""

MONTH = (
    r"(?i:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    r"|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)"
)
WEEKDAY = r"(?i:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?)"

# "13:05" with anything after it, or "1 p.m."
TIME_OF_DAY = r"\d\d?:\d\d.*|\d\d?\s?(?i:[ap]\.?m\.?)"

DATE_LIKE = "|".join(
    [
        # "2024-01-31" or "31.1.24", perhaps with other text before and after
        r"(?:.*[\s,])?"
        r"(?:\d{4}[-/.]\s?\d\d?[-/.]\s?\d\d?|\d\d?[-/.]\s?\d\d?[-/.]\s?\d{2,4})"
        r"(?:[\sT,_Z+.-].*)?",
        # "today 13:05"
        rf"(?:.*[\s,:])?{TIME_OF_DAY}",
        # "Jan 31, 2024"
        rf"(?:.*[\d\s,./-])?{MONTH}[\s,./-]*\d.*",
        # "31 Jan"
        rf"\d.*[\d\s./-]{MONTH}\.?",
        # "January"
        MONTH,
        # "Wednesday morning"
        rf"{WEEKDAY}(?:\W.*)?",
        # A month in any language: "31 de enero de 2024"
        r"(?:\pL+\.?,? )?\d\d?\.? (?:de )?\pL{3,}\.? (?:de )?(?:19|20)\d\d\b.*",
        # "2024年1月31日"
        r"\d{4}[年년].*",
        # "2024-01", "2024-W05", "2024 Q1" or "20240131T1305"
        r"(?:19|20)\d\d(?:[-/]\d\d?|-?W\d\d(?:-\d)?|[- ]?Q[1-4]|\d{4}[T _]\d{4}.*)",
        # "01/2024" or "Q1 2024"
        r"(?:\d\d?[-/]|Q[1-4][- /])(?:19|20)\d\d",
    ]
)
"""Text that is meant as a date or a time, even if it cannot be read and so has to be refused."""

DATE_REWRITES = {
    # Any run of white space becomes one space.
    r"\s+": " ",
    # "Wed, 31 Jan" -> "31 Jan"
    rf"^{WEEKDAY}\.?,? ": "",
    # "p.m." -> "pm"
    r"(?i)\b([ap])\.m\.": "${1}m",
    # "1pm" -> "1 pm"
    r"(?i)(\d) ?([ap]m)\b": "${1} ${2}",
    # "1 pm" -> "1:00 pm"
    r"(?i)(^|[^:\d])(\d\d?) ([ap]m)\b": "${1}${2}:00 ${3}",
    # "31st of" -> "31"
    r"(\d)(?:st|nd|rd|th)\b(?: of)?": "${1}",
    # "Sept" -> "Sep"
    r"(?i)\bsept\b": "Sep",
    # "Jan." -> "Jan"
    rf"\b({MONTH})\.": "${1}",
    # "13:05:00,5" -> "13:05:00.5"
    r"(:\d\d),(\d)": "${1}.${2}",
    # "Jan 31, 2024 at 13:05" -> "Jan 31 2024 13:05"
    r",? at |, ?": " ",
    # "Jan 31 13:05:00 2024" -> "Jan 31 2024 13:05:00"
    r"^(\w+ \d+) (\d+:.*) (\d{4})$": "${1} ${3} ${2}",
    # "31/Jan/2024:13:05" -> "31-Jan-2024 13:05"
    r"^(\d+)/(\w+)/(\d{4}):": "${1}-${2}-${3} ",
    # "31. 1. 2024" -> "31-1-2024"
    r"^(\d+)[/.] ?(\w+)[/.] ?(\d+)\.?": "${1}-${2}-${3}",
    # "31JAN2024" -> "31-JAN-2024"
    rf"^(\d+)\.? ?({MONTH}) ?(\d)": "${1}-${2}-${3}",
    # "2024年1月31日" -> "2024-1-31 "
    r"^(\d{4})[年년] ?(\d+)[月월] ?(\d+)[日일] ?": "${1}-${2}-${3} ",
    # "20240131T130500" -> "2024-01-31 13:0500"
    r"^(\d{4})(\d\d)(\d\d)[T _](\d\d):?(\d\d)": "${1}-${2}-${3} ${4}:${5}",
    # "2024-01-31 13:0500" -> "2024-01-31 13:05:00"
    r"( \d\d:\d\d)(\d\d)": "${1}:${2}",
    # "2024-01-31T13" -> "2024-01-31 13"
    r"(\d)[T_](\d)": "${1} ${2}",
    # "2024-01-31 13" -> "2024-01-31 13:00"
    r"^(\d{4}-\d\d-\d\d \d\d)$": "${1}:00",
    # "2024/01" -> "2024-01-01"
    r"^(\d{4})[-/](\d\d?)$": "${1}-${2}-01",
    # "Jan 2024" -> "2024-Jan-01"
    rf"^(\d\d?|{MONTH})[-/ ](\d{{4}})$": "${2}-${1}-01",
    # "2024W05" -> "2024-W05-1"
    r"^(\d{4})-?(W\d\d)$": "${1}-${2}-1",
    # "Q2 2024" -> "2024Q2"
    r"^(Q\d)[- /](\d{4})$": "${2}${1}",
    # A quarter becomes its first day.
    r"^(\d{4})[- ]?Q1$": "${1}-1-01",
    r"^(\d{4})[- ]?Q2$": "${1}-4-01",
    r"^(\d{4})[- ]?Q3$": "${1}-7-01",
    r"^(\d{4})[- ]?Q4$": "${1}-10-01",
    # "13:05" -> "2000-01-01 13:05"
    r"^(\d+:)": "2000-01-01 ${1}",
    # A space at the end is dropped.
    r" $": "",
}
"""Patterns and their replacements, which are applied in turn so that few formats are left."""

UNAMBIGUOUS_DAY_FORMATS = [
    "%Y-%m-%d",
    "%Y-%B-%d",
    "%G-W%V-%u",
    "%d-%B-%Y",
    "%B %d %Y",
    "%B-%d-%Y",
    "%d-%B-%y",
]
"""Formats with one meaning, which a column may mix."""

DAY_FIRST_FORMATS = ["%d-%m-%Y", "%d-%m-%y"]
MONTH_FIRST_FORMATS = ["%m-%d-%Y", "%m-%d-%y"]
YEAR_FIRST_FORMATS = ["%y-%m-%d"]

TIME_FORMATS = ["", " %H:%M", " %H:%M:%S%.f", " %I:%M %p", " %I:%M:%S%.f %p"]
"""What may follow the day."""
