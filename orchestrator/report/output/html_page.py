"""Fill in the templates of `report.html`, a single file that needs no network."""

import json

from jinja2 import Environment, PackageLoader, StrictUndefined

from orchestrator.report.claims import judge_claims
from orchestrator.report.claims.claim import Finding
from orchestrator.report.compare.leaderboard_scores import build_leaderboards
from orchestrator.report.compare.ranking import Ranking
from orchestrator.report.compare.table_layout import Table, distribute_notes, lay_out_tables
from orchestrator.report.output.render_chart import vega_embed_script
from orchestrator.report.sweep_tables import PARAMETER_PREFIX, Row
from orchestrator.report.sweep_view import SweepView
from orchestrator.report.text.captions import non_uniform_notes, result_warnings
from orchestrator.report.text.names_and_numbers import format_estimate

MAX_SUMMARY_ROWS = 2_000
MAX_FINDINGS_PER_CLAIM = 60
MAX_FAILURES = 50
MAX_LEADERBOARD_TABLES = 12
_MEAN_COLUMNS = ["facilities", "cost", "lower_bound", "reference_cost", "eta_1", "eta_inf"]


def render_page(view: SweepView, figures: dict[str, str], figure_notices: list[str]) -> str:
    """Return the report's HTML. `figures` has each figure's Vega-Lite JSON, by name."""
    manifest = view.reader.manifest
    tables = _leaderboard_tables(view)[:MAX_LEADERBOARD_TABLES]
    notes_by_table, shared_notes = distribute_notes(tables)
    template = _jinja_environment().get_template("page.html")
    return template.render(
        notices=_sweep_notices(view) + figure_notices,
        leaderboard_tables=list(zip(tables, notes_by_table, strict=True)),
        shared_leaderboard_notes=shared_notes,
        figures={name: json.loads(spec) for name, spec in figures.items()},
        vega_embed_script=vega_embed_script() if figures else "",
        judged_claims=judge_claims(view),
        max_findings=MAX_FINDINGS_PER_CLAIM,
        summary=_summary_table(view),
        manifest=manifest,
        datasets=view.datasets,
        spec=json.dumps(manifest.get("spec"), indent=1, ensure_ascii=False),
    )


def _jinja_environment() -> Environment:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=lambda value: "" if value is None else value,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.filters["measured_value"] = _measured_value
    environment.filters["thousands"] = "{:,}".format
    return environment


def _leaderboard_tables(view: SweepView) -> list[Table]:
    ranking = Ranking(view)
    tables = []
    for leaderboard in build_leaderboards(ranking):
        tables += lay_out_tables(ranking, leaderboard, mean_first=True)
    return tables


def _sweep_notices(view: SweepView) -> list[str]:
    manifest = view.reader.manifest
    notices = [
        *result_warnings(view, view.datasets),
        *view.reader.left_out,
        *manifest.get("notices", []),
        *non_uniform_notes(view, view.summary, left_out_of="the theorems' verdicts and figures"),
    ]
    failures = manifest.get("failures", [])
    for failure in failures[:MAX_FAILURES]:
        notices.append(f"Failed: {failure['what']}: {failure['cause']}")
    if len(failures) > MAX_FAILURES:
        notices.append(f"manifest.json lists {len(failures) - MAX_FAILURES:,} more failures.")
    return notices


def _measured_value(finding: Finding) -> str:
    if finding.value is None:
        return "never"
    if finding.low is not None and finding.high is None:
        return f"{finding.value:.3f} ({finding.low:.3f} or more)"
    return format_estimate(finding.value, finding.low, finding.high)


def _summary_table(view: SweepView) -> Row:
    """Return the summary's `headings`, its first `rows`, and the `row_count` of all of it."""
    summary = view.summary
    label_columns = [
        column
        for column in view.cell_columns
        if column != "dataset" and summary[column].is_not_null().any()
    ]
    label_headings = [
        view.stored_horizon_column if column == "horizon" else column.removeprefix(PARAMETER_PREFIX)
        for column in label_columns
    ]
    headings = ["dataset", *label_headings, "seeds", "ratio", "ratio_to_reference", *_MEAN_COLUMNS]
    rows = [
        _summary_row(view, row, label_columns)
        for row in summary.head(MAX_SUMMARY_ROWS).iter_rows(named=True)
    ]
    return {"headings": headings, "rows": rows, "row_count": len(summary)}


def _summary_row(view: SweepView, row: Row, label_columns: list[str]) -> list[object]:
    cells: list[object] = [view.dataset_label(row["dataset"])]
    for column in label_columns:
        label = row[column]
        cells.append(f"{label:.10g}" if isinstance(label, float) else label)
    cells.append(row["seeds"])
    cells.append(format_estimate(row["ratio"], row["ratio_low"], row["ratio_high"]))
    cells.append(f"{row['ratio_to_reference']:.3f}")
    for column in _MEAN_COLUMNS:
        mean = row[column]
        cells.append(None if mean is None else f"{mean:,.7g}")
    return cells
