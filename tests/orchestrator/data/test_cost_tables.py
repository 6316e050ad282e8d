"""Tables of costs as people have them."""

import numpy as np
import pandas as pd
import polars as pl
import pytest

import predofl
from tests.orchestrator.data.writers import sheet

COSTS = [[4, 0, 2.5, 9], [1, 7, 3, 6], [8, 5, 2, 1]]
SITES, CLIENTS = ["11", "14", "12"], ["206", "242", "327", "342"]
RENTS, DEMANDS = [10, 0, 5], [2, 3, 4, 5]
PIVOT = pd.DataFrame(COSTS, pd.Index(map(int, SITES), name="from_id"), list(map(int, CLIENTS)))
NAMED = PIVOT.set_axis(list("abcd"), axis=1)
LONG = PIVOT.rename_axis(columns="to_id").stack().rename("minutes").reset_index()
ENDS = {"columns": ["from_id", "to_id", "minutes"]}

FORMS = {
    "pivot": (PIVOT, {}),
    "pivot as csv": (PIVOT.to_csv(), {}),
    "pivot with header": (PIVOT.to_csv(), {"header": True}),
    "pivot with an empty corner": (PIVOT.rename_axis(None).to_csv(), {}),
    "pivot with any corner": (PIVOT.rename_axis("Lager").to_csv(sep=";", decimal=","), {}),
    "pivot below a title": ("Minutes by car\n" + PIVOT.to_csv(), {}),
    "pivot in a sheet": (sheet([[None, *PIVOT.columns], *PIVOT.reset_index().values.tolist()]), {}),
    "numbered sites": (NAMED.to_csv(), {}),
    "numbered sites by any id": (NAMED.rename_axis("zone_id").to_csv(), {}),
    "with what describes the sites": (NAMED.assign(lat=47.1, lon=8.2, capacity=50).to_csv(), {}),
    "with totals": (NAMED.assign(Total=NAMED.sum(axis=1)).to_csv(), {}),
    "with row numbers and more ids": (
        NAMED.assign(zip=8001)[["zip", *NAMED]].reset_index().to_csv(),
        {},
    ),
    "with margins": (PIVOT.reindex([11, 14, 12, "All"], fill_value=9).assign(All=7), {}),
    "excel's pivot": (PIVOT.assign(Total=1).rename_axis("Row Labels").to_csv(), {}),
    "r's table": (PIVOT.to_csv(sep=" ", index_label=False), {"header": True}),
    "clients in rows": (PIVOT.T.to_csv(), {"clients": "rows", "header": True}),
    "clients in rows, as the corner says": (PIVOT.T.rename_axis("Customer ID").to_csv(), {}),
    "clients in rows of a frame": (PIVOT.T, {"clients": "rows"}),
    "long": (LONG.to_csv(index=False), ENDS),
    "long by client": (LONG.sort_values("to_id", kind="stable").to_csv(), ENDS),
    "long without names": (LONG.to_csv(index=False, header=False), {"columns": [0, 1, 2]}),
    "long with a repeated row": (pd.concat([LONG, LONG[:1]]), ENDS),
    "long in an index": (LONG.set_index(["from_id", "to_id"]), ENDS),
    "long with plain names": (
        pl.DataFrame({"customer": LONG.to_id, "depot_id": LONG.from_id, "km": LONG.minutes}),
        {},
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_costs_and_the_labels(read, form):
    source, settings = FORMS[form]
    data = read(source, kind="costs", **settings)
    assert (data.instance.space.costs.tolist(), list(data.site_labels)) == (COSTS, SITES)


WITH_AMOUNTS = "depot,a,b,c,d,Rent\nW1,4,0,2.5,9,10\nW2,1,7,3,6,0\nW3,8,5,2,1,5\nDemand,2,3,4,5,\n"


@pytest.mark.parametrize(
    ("source", "settings"),
    [
        (WITH_AMOUNTS, {}),
        (
            "\n".join(
                map(",".join, zip(*(r.split(",") for r in WITH_AMOUNTS.split()), strict=True))
            ),
            {"clients": "rows"},
        ),
        (LONG.assign(rent=np.repeat(RENTS, 4), demand=DEMANDS * 3), ENDS),
    ],
    ids=["matrix", "turned", "long"],
)
def test_rows_and_columns_give_weights_and_opening_costs(read, source, settings):
    instance = read(source, kind="costs", weight="demand", site_cost="rent", **settings).instance
    assert instance.space.costs.tolist() == COSTS
    assert (instance.sites.factors.tolist(), instance.weights.tolist()) == (RENTS, DEMANDS)


@pytest.mark.parametrize("gap", ["", "NaN", "inf", "Infinity", "NA", "#N/A"])
@pytest.mark.parametrize("delimiter", ",;")
def test_a_gap_is_a_pair_with_no_route(read, capsys, gap, delimiter):
    text = f"site,a,b,c\nW1,{gap},2,{gap}\nW2,4,{gap},6\n".replace(",", delimiter)
    costs = read(text, kind="costs").instance.space.costs
    assert costs.tolist() == [[np.inf, 2, np.inf], [4, np.inf, 6]]
    assert "no route for 3 pairs" in capsys.readouterr().err


def test_a_pair_that_is_not_listed_has_no_route_unless_it_is_one_place(read):
    assert read(LONG[1:], kind="costs", **ENDS).instance.space.costs[0, -1] == np.inf
    text = "o,d,km\nA,B,1\nA,C,2\nB,A,3\nB,C,4\nC,A,5\nC,B,6\n"
    costs = read(text, kind="costs", columns=["o", "d", "km"]).instance.space.costs
    assert costs.tolist() == [[1, 2, 0], [0, 4, 3], [6, 0, 5]]  # The clients are B, C and A.


@pytest.mark.parametrize(
    ("text", "settings", "costs"),
    [
        (
            "site,a,b,c,d\nW1,4,1,2,9\nW2,4,7,3,6\n",
            {"columns": list("abc")},
            [[4, 1, 2], [4, 7, 3]],
        ),
        (
            "id,a,b,c\nP,1,2,5\nQ,2,1,6\nR,1,1,7\nS,2,2,8\n",
            {"columns": list("abc")},
            [[1, 2, 5], [2, 1, 6], [1, 1, 7], [2, 2, 8]],
        ),
        ("No.,Depot,a,b\n1,P,4,9\n2,Q,7,3\n", {}, [[4, 9], [7, 3]]),
        ("Rank,Depot,a,b\n1,P,4,9\n2,Q,7,3\n3,R,5,5\n", {}, [[4, 9], [7, 3], [5, 5]]),
        (",PAR,LON\nPAR,0,344\nLON,344,0\n", {}, [[0, 344], [344, 0]]),
        (",Demand 1,Demand 2\nSupply 1,4,9\nSupply 2,7,3\n", {}, [[4, 9], [7, 3]]),
        ("depot,customer,km\n1,2,50\n2,1,70\n", {}, [[50, np.inf], [np.inf, 70]]),
        (",P,Q,a_i\nS,4,9,50\nT,7,3,60\nb_j,30,80,\n", {"weight": "b_j"}, [[4, 9], [7, 3]]),
        (",Target,CA,ID\nP,4,9,1\nQ,7,3,2\n", {}, [[4, 9, 1], [7, 3, 2]]),
        ("Bern,4,0,2\nOslo,1,7,3\n", {}, [[4, 0, 2], [1, 7, 3]]),
        ("DC1,4,6,9\nDC2,1,7,3\n", {}, [[4, 6, 9], [1, 7, 3]]),
        ("i,j,k\n4,6,9\n1,7,3\n", {}, [[4, 6, 9], [1, 7, 3]]),
        ("0,9,9\n0,0,9\n0,0,0\n", {}, [[0, 9, 9], [0, 0, 9], [0, 0, 0]]),
        ("start,end,c\n4,6,9\n4,7,3\n", {"clients": "columns"}, [[4, 6, 9], [4, 7, 3]]),
    ],
)
def test_a_plain_matrix_stays_one(read, text, settings, costs):
    assert read(text, kind="costs", **settings).instance.space.costs.tolist() == costs


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Lager,206,242,327\nNord,4,6,9\nOst,1,7,3\n", "line 1 is taken as costs; if it holds ids"),
        ("zone,a,b\n11,4.5,6\n17,1,7\n14,5,2.5\n", "zone is taken as costs; if it holds ids"),
        ("site,a,b,zip\nP,4,6,8001\nQ,1,7,3012\n", "zip is taken as costs"),
        ("town,DC1,DC2\nBern,4,6\nOslo,1,7\n", 'if they are, set clients = "rows"'),
        ("2 3\n5 10\n5 0\n8 4 1\n9 0 7\n6 2 3\n", "Holmberg"),
    ],
)
def test_a_matrix_that_may_be_something_else_gets_a_warning(read, capsys, text, words):
    read(text, kind="costs")
    assert words in capsys.readouterr().err.partition("warning:")[2]


REFUSALS = {
    "such as from_id,to_id,minutes if from_id holds": (LONG.to_csv(), {}),
    "such as 0,1,2 if 0 holds": (LONG.to_numpy(), {}),
    "such as p,q,v if p holds": ("p,q,v\nA,X,1\nA,Y,2\nB,X,3\nB,Y,4\n", {}),
    "row 0 (from 0), column minutes: 4 differs from 5": (
        pd.concat([LONG, LONG[:1].assign(minutes=5)]),
        ENDS,
    ),
    "column rent: 0 differs from 3": (LONG.assign(rent=range(12)), ENDS | {"site_cost": "rent"}),
    'set site_cost = "Rent", or': (WITH_AMOUNTS, {"weight": "demand"}),
    'set weight = "Demand", or': (WITH_AMOUNTS, {"site_cost": "rent"}),
    'set weight = "demand" and clients = "rows"': ("id,P,Q,demand\na,1,2,9\nb,3,4,8\n", {}),
    "has no row demnad, which weight names; did you mean Demand?": (
        WITH_AMOUNTS,
        {"site_cost": "rent", "weight": "demnad"},
    ),
    "line 3, column b: '-' is not a number": ("site,a,b\nW1,1,2\nW2,3,-\n", {}),
    "line 3, column a: 'far' is not a number": ("site,a,b\nW1,1,2\nW2,far,4\nW3,5,6\n", {}),
    "points.csv is triangular": (",A,B,C\nA,0,0,0\nB,4,0,0\nC,5,6,0\n", {}),
    "is triangular: it has": (
        "o,d,v\nA,B,1\nA,C,2\nA,D,2\nB,C,4\nB,D,1\nC,D,2\n",
        {"columns": [0, 1, 2]},
    ),
    "the array is triangular": ([[0, 4, 5], [None, 0, 6], [None, None, 0]], {}),
    "or a triangular table do": ("0\n4,0\n5,6,0\n7,8,9,0\n", {}),
    "line 1 may number the clients": ("Lager,11,14,17,20,25,31\nNord,4,6,9,1,7,3\n", {}),
    "column b: 'closed' is not": ("id,a,b\nP,1,closed\nQ,3,closed\nR,5,6\n", {}),
    'if so, set weight = "b_j"': (",P,Q,a_i\nS,4,9,50\nT,7,3,60\nb_j,30,80,110\n", {}),
    'set weight = "Annual demand (t)"': (",P,Q\nS,4,9\nT,7,3\nAnnual demand (t),3,8\n", {}),
    "to_id starts a further row": (LONG.pivot(index="from_id", columns="to_id").to_csv(), {}),
    "from_id,to_id,COST if": (LONG.assign(rank=1), {}),
    "takes no clients": (LONG, ENDS | {"clients": "rows"}),
    "has a blank diagonal": ([[None, 4, 5], [4, None, 6], [5, 6, None]], {}),
    "has the weight 0, and no route": ([[1, 2], [3, np.inf]], {"weight": [1, 0]}),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_a_refusal_names_the_cause(refusal, message):
    source, settings = REFUSALS[message]
    assert message in refusal(source, kind="costs", **settings)


def test_a_solution_has_the_labels_of_its_centers():
    solution = predofl.solve(PIVOT, kind="costs", site_cost=[1, 90, 1], solver="highs")
    assert (solution.centers, solution.labels) == ([0, 2], ["11", "12"])
    assert predofl.solve(COSTS, kind="costs", solver="highs").labels is None


@pytest.mark.parametrize("ids", [[b"\xff", b"\xfe", b"\xfd"], [[1], [2], [3, 4]]])
def test_labels_that_are_neither_text_nor_numbers_are_refused(refusal, ids):
    frame = pl.DataFrame({"id": ids, "a": [1.0, 2, 3], "b": [3.0, 4, 5]})
    assert "id holds values of the type" in refusal(frame, kind="costs")


def test_a_first_row_that_looks_like_orlibs_with_no_clients_is_a_row_of_costs(read):
    costs = read("101 0\n" + "5 7\n" * 101, kind="costs").instance.space.costs
    assert costs.tolist() == [[101, 0]] + [[5, 7]] * 101
