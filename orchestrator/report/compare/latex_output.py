"""Leaderboards as LaTeX tables."""

from orchestrator.report.compare.columns import BEST, TIED, Cell
from orchestrator.report.compare.tables import Table, key_to
from orchestrator.report.text.latex import escaped, floats

_TABLE = r"""\begin{table*}
\centering\small
\caption{%s}
\medskip
\setlength{\tabcolsep}{4pt}
\providecommand{\resizebox}[3]{#3}
\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%%
\begin{tabular}{%s}
\toprule
%s
\bottomrule
\end{tabular}}
\end{table*}"""
_NEEDS = "% This needs booktabs. With graphicx too, a table that is too wide shrinks to fit."


def as_latex(tables: list[Table]) -> str:
    return f"{_NEEDS}\n{floats([_table(table) for table in tables])}"


def _table(table: Table) -> str:
    count = len(table.head)
    sides = ["l" if 0 < column < table.names else "r" for column in range(count)]
    lines = [" & ".join(map(_heading, table.head)) + r" \\"]
    for group, rows in table.groups.items():
        lines += [r"\midrule", rf"\multicolumn{{{count}}}{{l}}{{\emph{{{group}}}}} \\"]
        for row in rows:
            names = [escaped(cell.text) for cell in row[: table.names]]
            lines.append(" & ".join([*names, *map(_number, row[table.names :])]) + r" \\")
    caption = " ".join([f"{table.title}.", key_to(), *table.notes, *table.warnings])
    return _TABLE % (escaped(caption), "".join(sides), "\n".join(lines))


def _heading(lines: list[str]) -> str:
    stacked = r"\\".join(map(escaped, lines))
    return rf"\begin{{tabular}}[t]{{@{{}}r@{{}}}}{stacked}\end{{tabular}}" if lines[1:] else stacked


def _number(cell: Cell) -> str:
    text = escaped(cell.text.replace("-", "\N{MINUS SIGN}"))
    if cell.mark == BEST:
        return rf"\textbf{{{text}}}"
    return text + r"\rlap{$^\dagger$}" * (cell.mark == TIED)
