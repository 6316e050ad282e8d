"""GML, the Graph Modelling Language."""

import re

from orchestrator.data.formats.input_file import InputFile
from orchestrator.data.parsed.network import Network
from orchestrator.data.python_objects.networkx_graphs import NUMPY_NUMBER, from_networkx
from orchestrator.errors import InputError

OPENING = re.compile(r'(?m)^(?:[^"#\n]|"[^"\n]*")*?\bgraph\s*\[')
LONGEST_SAMPLE = 20_000


def recognizes(source: InputFile) -> bool:
    return OPENING.search("\n".join(source.filled_head)[:LONGEST_SAMPLE]) is not None


def read(source: InputFile) -> Network:
    import networkx as nx

    # NetworkX refuses repeated edges unless the file owns up to them, which few do.
    text = OPENING.sub(r"\g<0> multigraph 1 ", "\n".join(source.lines()), count=1)
    text = NUMPY_NUMBER.sub(r"\1", text)
    # It would also read 1e-05 as the number 1 and an attribute e.
    text = re.sub(r'"[^"]*"|(?<=\s)([-+]?[0-9]+)(?=[eE][-+]?[0-9])', _with_point, text)
    try:
        graph = nx.parse_gml(text.split("\n"), label=None)  # type: ignore[call-overload]
    except Exception as error:  # Its parser lets many kinds through.
        reason = str(error).partition("\n")[0][:200]
        raise InputError(f"{source.label} is not valid GML ({reason}); correct it") from None
    return from_networkx(graph, source.layout, source.label, first=0)


def _with_point(found: re.Match[str]) -> str:
    return f"{found[1]}.0" if found[1] else found[0]
