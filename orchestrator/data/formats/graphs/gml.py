"""GML, the Graph Modelling Language."""

import re

from orchestrator.data.formats.input_file import InputFile
from orchestrator.data.parsed.network import Network
from orchestrator.data.python_objects.networkx_graphs import from_networkx, unwrap_numpy_numbers
from orchestrator.errors import InputError

GRAPH_OPENING = re.compile(r'(?m)^(?:[^"#\n]|"[^"\n]*")*?\bgraph\s*\[')
STRING_OR_WHOLE_MANTISSA = re.compile(r'"[^"]*"|(?<=\s)(?P<mantissa>[-+]?[0-9]+)(?=[eE][-+]?[0-9])')
MAX_CHARACTERS_SEARCHED = 20_000


def recognizes(file: InputFile) -> bool:
    return GRAPH_OPENING.search("\n".join(file.head)[:MAX_CHARACTERS_SEARCHED]) is not None


def read(file: InputFile) -> Network:
    import networkx as nx

    text = "\n".join(file.lines())
    # NetworkX refuses repeated edges unless the file declares a multigraph, which few do.
    text = GRAPH_OPENING.sub(r"\g<0> multigraph 1 ", text, count=1)
    text = unwrap_numpy_numbers(text)
    # NetworkX would read 1e-05 as the number 1 and an attribute e, but it understands 1.0e-05.
    text = STRING_OR_WHOLE_MANTISSA.sub(_add_decimal_point, text)
    try:
        graph = nx.parse_gml(text.split("\n"), label=None)  # type: ignore[call-overload]
    except Exception as error:  # The parser raises many kinds.
        reason = str(error).partition("\n")[0][:200]
        raise InputError(f"{file.label} is not valid GML ({reason}); correct it") from None
    return from_networkx(graph, file.settings, file.label, numbered_from=0)


def _add_decimal_point(match: re.Match[str]) -> str:
    return f"{match['mantissa']}.0" if match["mantissa"] else match[0]
