"""Write the tables of leaderboards as LaTeX."""

from orchestrator.report.compare.table_columns import BEST, TIED, TableCell
from orchestrator.report.compare.table_layout import Table, marks_note
from orchestrator.report.text.latex import escape_latex, join_floats

_TABLE_TEMPLATE = r"""\begin{table*}
\centering\small
\caption{%(caption)s}
\medskip
\setlength{\tabcolsep}{4pt}
\providecommand{\resizebox}[3]{#3}
\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%%
\begin{tabular}{%(alignments)s}
\toprule
%(rows)s
\bottomrule
\end{tabular}}
\end{table*}"""
_PACKAGES_COMMENT = (
    "% This needs booktabs. With graphicx too, a table that is too wide shrinks to fit."
)


def as_latex(tables: list[Table]) -> str:
    floats = join_floats([_table(table) for table in tables])
    return f"{_PACKAGES_COMMENT}\n{floats}"


def _table(table: Table) -> str:
    column_count = len(table.headings)
    lines = [_row([_heading(heading_lines) for heading_lines in table.headings])]
    for group, rows in table.groups.items():
        lines.append(r"\midrule")
        lines.append(_row([rf"\multicolumn{{{column_count}}}{{l}}{{\emph{{{group}}}}}"]))
        for row in rows:
            names = [escape_latex(cell.text) for cell in row[: table.name_column_count]]
            numbers = [_number(cell) for cell in row[table.name_column_count :]]
            lines.append(_row(names + numbers))

    caption = " ".join([f"{table.title}.", marks_note(), *table.notes, *table.warnings])
    alignments = ["l" if table.is_left_aligned(i) else "r" for i in range(column_count)]
    return _TABLE_TEMPLATE % {
        "caption": escape_latex(caption),
        "alignments": "".join(alignments),
        "rows": "\n".join(lines),
    }


def _row(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"


def _heading(lines: list[str]) -> str:
    text = r"\\".join(map(escape_latex, lines))
    if len(lines) > 1:
        return r"\begin{tabular}[t]{@{}r@{}}" + text + r"\end{tabular}"
    return text


def _number(cell: TableCell) -> str:
    text = escape_latex(cell.text.replace("-", "\N{MINUS SIGN}"))
    if cell.mark == BEST:
        return rf"\textbf{{{text}}}"
    if cell.mark == TIED:
        return text + r"\rlap{$^\dagger$}"
    return text
