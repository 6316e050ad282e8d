"""Where each algorithm opened its facilities, for a data set of two dimensions."""

import altair as alt
import polars as pl

from orchestrator.report.chart_parts.maps import DOT, GREY, Plane, thinned
from orchestrator.report.chart_parts.palette import HOLLOW, INK, MUTED, colours
from orchestrator.report.chart_parts.panels import beyond_the_last, facet, heading
from orchestrator.report.chart_parts.series import algorithm_rank
from orchestrator.report.chart_parts.style import finish
from orchestrator.report.sweep_view import SweepView
from orchestrator.report.text.captions import warnings

MOST_POINTS, SIZE = 500, 250
ROLES = {
    "demand": "Demand",
    "site": "Site",
    "center": "Reference center",
    "facility": "Opened facility",
}
PLURALS = {"demand": "demands", "site": "sites", "center": "centers", "facility": "facilities"}
PALETTE = {
    "Demand": (GREY, DOT, 5),
    "Site": (MUTED, HOLLOW, 24),
    "Reference center": (INK, "M-1,-.2H-.2V-1H.2V-.2H1V.2H.2V1H-.2V.2H-1Z", 90),
    "Opened facility": (MUTED, "circle", 34),
}


def facility_map(results: SweepView, place: int) -> alt.TopLevelMixin | None:
    """For the data set at this place among those that have maps."""
    rows = results.table("maps", own=["role", "x", "y"])
    if place >= len(datasets := sorted(rows["dataset"].unique())):
        return None
    rows = rows.filter(pl.col("dataset") == datasets[place])
    about = next(d for d in results.reader.manifest["datasets"] if d["name"] == datasets[place])
    keys = [key for key in results.cell if key in rows.columns]
    runs = rows.sort(algorithm_rank(), *keys, maintain_order=True).partition_by(keys)

    palette = colours(pl.concat([results.summary["algorithm"], rows["algorithm"]]))
    parts, cut = [], set()
    for index, run in enumerate(runs):
        cell, roles = run.row(0, named=True), run.partition_by("role", as_dict=True)
        opened = len(roles.get(("facility",), ()))
        title = heading(index, results.algorithm_label(cell), f"{opened:,} opened")
        cut |= {role for (role,), points in roles.items() if len(points) > MOST_POINTS}
        parts += [
            thinned(roles[role,], MOST_POINTS).select(
                "role",
                "x",
                "y",
                colour=pl.lit(
                    palette[cell["algorithm"]] if role == "facility" else None, pl.String
                ),
                panel=pl.lit(title),
            )
            for role in ("demand", "site", "facility", "center")
            if (role,) in roles
        ]

    plane = Plane(
        pl.concat(parts).with_columns(pl.col("role").replace(ROLES)),
        about["columns"],
        about["metric"],
        SIZE,
    )
    points = plane.points(
        {k: v for k, v in PALETTE.items() if k != "Site" or k in plane.rows["role"]}
    )
    layers = [
        points.transform_filter(alt.FieldOneOfPredicate(field="role", oneOf=["Demand", "Site"])),
        points.transform_filter(alt.datum.role == ROLES["facility"])
        .mark_point(filled=True, opacity=1)
        .encode(color=alt.Color("colour:N", scale=None)),
        points.transform_filter(alt.datum.role == ROLES["center"]),
    ]
    columns = 2 if len(runs) == 4 else min(len(runs), 3)
    chart = facet(layers, plane.rows, columns, plane.width, plane.height)

    first = rows.select(*(key for key in results.setting if key in keys), "seed").row(0, named=True)
    name, *setting = results.setting_label(first)
    is_batch = first["protocol"] == "batch" and results.datasets[datasets[place]].batches > 1
    notes = [f"One run: {', '.join(setting)}, seed {first['seed']}{', first batch' * is_batch}."]
    guided = rows.filter(pl.col("predictor").is_not_null()).head(1).to_dicts()
    notes += [f"Predictions come from the {results.predictor_label(row)}." for row in guided]
    notes += [f"A random {MOST_POINTS} of the {PLURALS[role]} are drawn." for role in sorted(cut)]
    if len(runs) < (count := results.summary.n_unique(results.algorithm)):
        notes.append(f"Only {len(runs)} of the {count} algorithms are drawn.")
    title = f"Demands, centers and opened facilities: {name}"
    notes += warnings(results, [datasets[place]])
    notes += beyond_the_last(datasets, place, "data sets")
    return finish(chart, title, notes, columns * (plane.width + 22) + 60)
