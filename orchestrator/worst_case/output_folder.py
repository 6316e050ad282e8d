"""Write what the searches have found: a folder for each, one table, and the figures."""

import io
import os
from pathlib import Path
from typing import Any

import polars as pl

from algorithms.adversary.finding import Finding
from orchestrator.errors import InputError
from orchestrator.report.confidence_intervals import estimate_means
from orchestrator.report.worst.description import describe, heading
from orchestrator.report.worst_found import RATIO_TYPES, SETTING_TYPES, WORST_FILE
from orchestrator.store.folder import Folder
from orchestrator.worst_case.cases import Case
from orchestrator.worst_case.spec_files import SPEC_FILE, spec_files

FIGURES_FOLDER = "worst-figures"
DRAWING = "instance"

SCHEMA = {
    **SETTING_TYPES,
    "advice": pl.Boolean,
    **RATIO_TYPES,
    "seeds": pl.Int64,
    "optimum": pl.Float64,
    "evaluations": pl.Int64,
    "search_seed": pl.Int64,
    "is_complete": pl.Boolean,
    "description": pl.String,
    "spec": pl.String,
}


class OutputFolder:
    def __init__(self, path: str | Path, cases: list[Case]) -> None:
        """Make the folder, or refuse it if anything in it would be replaced."""
        if "://" in str(path):
            raise InputError(f"--out must be a local folder, since specs are read from it: {path}")
        self._cases = cases
        self._path = Path(path).expanduser().absolute()
        self._folder = Folder(self._path)
        for name in [WORST_FILE, FIGURES_FOLDER, *(case.folder_name for case in cases)]:
            if os.path.lexists(self._path / name):
                raise InputError(
                    f"{Path(path, name)} exists, and would be replaced; choose another folder"
                )
        try:
            self._path.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot make the folder {path}: {error.strerror}") from None
        if not os.access(self._path, os.W_OK | os.X_OK):
            raise InputError(f"cannot write to the folder {path}; choose another")

    def write_findings(self) -> pl.DataFrame:
        """Write the spec of each finding and the table of them all, and return the table."""
        rows = []
        for case in self._cases:
            if case.finding:
                rows += self._write_case(case, case.finding)
        table = pl.DataFrame(rows, schema=SCHEMA)
        if rows:
            content = io.BytesIO()
            table.write_parquet(content)  # Its paths are relative, so that the folder can move.
            self._folder.write(WORST_FILE, content.getvalue())
        return table.with_columns(spec=pl.lit(f"{self._path}/") + pl.col("spec"))

    def write_figures(self, table: pl.DataFrame) -> None:
        from orchestrator.report.output.file_formats import EXTENSIONS, FORMATS
        from orchestrator.report.output.render_chart import VEGA_LITE_VERSION, to_json
        from orchestrator.report.output.vega_converter import convert
        from orchestrator.report.worst.instance_figure import draw_instance
        from orchestrator.report.worst.ratio_figures import draw_ratio_figures

        charts = {
            f"{FIGURES_FOLDER}/{name}": chart for name, chart in draw_ratio_figures(table).items()
        }
        for case in self._cases:
            if case.finding:
                chart = draw_instance(str(case.variant), case.challenge, case.finding)
                charts[f"{case.folder_name}/{DRAWING}"] = chart
        for name, chart in charts.items():
            for format, content in convert(to_json(chart), VEGA_LITE_VERSION, FORMATS).items():
                self._folder.write(f"{name}.{EXTENSIONS[format]}", content)

    def _write_case(self, case: Case, finding: Finding) -> list[dict[str, Any]]:
        """Write a case's spec, and return a row for each of its settings."""
        low, high = _interval(finding)
        title = heading(str(case.variant), case.challenge, finding)
        if low < high:
            title += f" (95% interval {low:.3f} to {high:.3f}, on {len(finding.ratios):,} seeds)"
        lines = describe(case.challenge, finding)
        if not case.is_complete:
            lines.append("The search was stopped early, and the instance is not shrunk.")
        description = "\n".join([title, *(f"  {line}" for line in lines)])

        for name, text in spec_files(case.variant, case.challenge, finding, description).items():
            self._folder.write(f"{case.folder_name}/{name}", text.encode())
        row = {
            "algorithm": case.variant.component.name,
            "variant": str(case.variant),
            "advice": case.challenge.gets_advice,
            "ratio": finding.ratio,
            "ratio_low": low,
            "ratio_high": high,
            "seeds": len(finding.ratios),
            "optimum": finding.optimum.cost,
            "evaluations": case.search.effort.evaluations,
            "search_seed": case.search.seed,
            "is_complete": case.is_complete,
            "description": description,
            "spec": f"{case.folder_name}/{SPEC_FILE}",
        }
        return [row | setting._asdict() for setting in case.settings]


def _interval(finding: Finding) -> tuple[float, float]:
    """Return the 95% confidence interval of the ratio, which is a point if no seed changes it."""
    if len(set(finding.ratios)) == 1:
        return finding.ratio, finding.ratio
    runs = pl.DataFrame({"ratio": finding.ratios}).with_row_index("seed")
    estimate = estimate_means(runs.with_columns(group=0), ["group"], pl.col("ratio"))
    return estimate["low"].item(), estimate["high"].item()
