"""`report.html`: one file that needs no network."""

import json
from collections.abc import Iterator

from jinja2 import Environment, PackageLoader, StrictUndefined

from orchestrator.report.claims import claims
from orchestrator.report.compare.boards import boards
from orchestrator.report.compare.ranking import Ranking
from orchestrator.report.compare.tables import spread_notes, tables
from orchestrator.report.output.render_chart import runtime
from orchestrator.report.sweep_view import PARAMETER, Row, SweepView
from orchestrator.report.text.captions import not_uniform, warnings
from orchestrator.report.text.formatting import estimate

MOST_ROWS, MOST_FINDINGS, MOST_FAILURES, MOST_TABLES = 2_000, 60, 50, 12
_MEANS = ["facilities", "cost", "lower_bound", "reference_cost", "eta_1", "eta_inf"]


def page(results: SweepView, figures: dict[str, str], notices: list[str]) -> str:
    """`figures` has each figure's Vega-Lite JSON. `notices` are those of drawing them."""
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
    environment.filters |= {"measured": _measured, "thousands": "{:,}".format}
    contest, manifest = Ranking(results), results.reader.manifest
    leaders = [
        table for board in boards(contest) for table in tables(contest, board, mean_first=True)
    ]
    own_notes, shared_notes = spread_notes(leaders[:MOST_TABLES])
    return environment.get_template("page.html").render(
        notices=[*_notices(results), *notices],
        leaderboards=list(zip(leaders, own_notes, strict=False)),
        leaderboard_notes=shared_notes,
        specs={name: json.loads(spec) for name, spec in figures.items()},
        runtime=runtime() if figures else "",
        claims=claims(results).to_dicts(),
        most_findings=MOST_FINDINGS,
        summary=_summary(results),
        manifest=manifest,
        datasets=results.datasets,
        spec=json.dumps(manifest.get("spec"), indent=1, ensure_ascii=False),
    )


def _notices(results: SweepView) -> Iterator[str]:
    manifest = results.reader.manifest
    yield from warnings(results, results.datasets)
    yield from results.reader.left_out
    yield from manifest.get("notices", [])
    yield from not_uniform(results, results.summary, "the theorems' verdicts and figures")
    failures = manifest.get("failures", [])
    yield from (f"Failed: {f['what']}: {f['cause']}" for f in failures[:MOST_FAILURES])
    if len(failures) > MOST_FAILURES:
        yield f"manifest.json lists {len(failures) - MOST_FAILURES:,} more failures."


def _measured(finding: Row) -> str:
    value, low, high = finding["value"], finding["low"], finding["high"]
    if value is None:
        return "never"
    if low is not None and high is None:
        return f"{value:.3f} ({low:.3f} or more)"
    return estimate(value, low, high)


def _summary(results: SweepView) -> Row:
    summary = results.summary
    labels = [key for key in results.cell[1:] if summary[key].null_count() < len(summary)]
    rows = [
        [
            results.setting_label({"dataset": row["dataset"]})[0],
            *(f"{row[k]:.10g}" if isinstance(row[k], float) else row[k] for k in labels),
            row["seeds"],
            estimate(row["ratio"], row["ratio_low"], row["ratio_high"]),
            f"{row['ratio_to_reference']:.3f}",
            *(None if row[name] is None else f"{row[name]:,.7g}" for name in _MEANS),
        ]
        for row in summary.head(MOST_ROWS).iter_rows(named=True)
    ]
    head = ["dataset", *(key.removeprefix(PARAMETER) for key in labels)]
    head += ["seeds", "ratio", "ratio_to_reference", *_MEANS]
    return {"head": head, "rows": rows, "count": len(summary)}
