import numpy as np
import pytest

COSTS, OPENING = [[4, 0, 2.5], [1, 7, 3]], [10, 0]
CAP = " 2 3\n capacity 10.\n 500 0.\n 8\n 4 1\n 9\n 0\n 7\n 6\n 2.5 3\n"
UFL = "FILE: tiny.txt\n2 3 0\n1 10 4 0 2.5\n2 0 1 7 3\n"
TABLE = "site,rent,a,b,c\nBern,10,4,0,2.5\nOslo,0,1,7,3\n"
SOURCES = {
    "cap": (CAP, {}),
    "cap with a line for each client": ("2 3\n5 10\n5 0\n8 4 1\n9 0 7\n6 2.5 3\n", {}),
    "ufllib": (UFL, {}),
    "ufllib without a name": (UFL.partition("\n")[2], {}),
    "array": (np.array(COSTS), {"kind": "costs", "site_cost": OPENING}),
    "table": (TABLE, {"kind": "costs", "site_cost": "rent"}),
    "table with totals": (TABLE + "Total,10,5,7,5.5\n", {"kind": "costs", "site_cost": "rent"}),
}


@pytest.mark.parametrize("form", SOURCES)
def test_every_form_gives_the_same_costs(read, form):
    source, settings = SOURCES[form]
    data = read(source, **settings)
    assert data.instance.space.costs.tolist() == COSTS
    assert (data.instance.sites.factors.tolist(), data.has_site_costs) == (OPENING, True)
    assert data.instance.demands.ravel().tolist() == [2, 3, 4]
    first = read(source, rows=1, weight=[5, 6, 7], **settings).instance
    assert (first.space.costs.tolist(), first.weights.tolist()) == ([[4], [1]], [5])


def test_two_columns_of_whole_numbers_stay_points(read):
    assert read("2 3\n5 10\n5 0\n8 4\n9 0\n").coordinates.shape == (5, 2)


AS_COSTS = {"kind": "costs"}
REFUSALS = {
    "has 12 numbers where 2 sites and 3 clients need 13": (CAP[:-2], {}),
    "line 8: '-7' is no cost": (CAP.replace("7", "-7"), {}),
    "line 4: 'x' is no opening cost": (UFL.replace("2 0 1", "2 x 1"), {}),
    "line 4: '1' is not the number of the next site": (UFL.replace("2 0 1", "1 0 1"), {}),
    "row 0 (from 0), column 1: '-inf' is infinite": ([[1, -np.inf]], AS_COSTS),
    "site_cost lists 3 values, but 2": (COSTS, AS_COSTS | {"site_cost": [1, 2, 3]}),
    "rent may hold costs or the opening costs": (TABLE, AS_COSTS),
    "the client b has no route to any site": ("a,b\n1,inf\n2,inf\n", AS_COSTS),
    "may number the clients": ("Chur,1,2,3\nBern,4,0,2\nOslo,1,7,3\n", AS_COSTS),
    "may number the sites": ("1,4,9\n2,1,7\n3,5,5\n", AS_COSTS),
    "has its own opening costs": (UFL, {"site_cost": [1, 2]}),
    "a cost matrix, which takes no sites": (UFL, {"sites": "demands"}),
    "has no column of weights": (UFL, {"weight": "demand"}),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_a_refusal_names_the_cause(refusal, message):
    source, settings = REFUSALS[message]
    assert message in refusal(source, **settings)


def test_published_files_have_their_published_sizes(read, data_dir):
    for listing in (data_dir / "ufl/optima.tsv", data_dir / "ufl/hard/optima.tsv"):
        for name, sites, clients, _ in map(str.split, listing.read_text().splitlines()[1:]):
            costs = read(listing.with_name(name)).instance.space.costs
            assert costs.shape == (int(sites), int(clients))
