"""Tables of nodes with neighbours, with closed edges or nodes, and on several floors."""

import pytest

from tests.layouts.files import (
    EDGES,
    FLOWS,
    NODES,
    assert_is_the_hall,
    both_ways,
    codes,
    metres,
    reading,
    refusal,
)
from tests.layouts.test_graph_tables import AT_NODES, edges, nodes, table


def with_neighbours(header="Neighbours", write=";".join, pairs=None, name="nodes.csv", first="Node"):
    pairs = pairs or both_ways()
    rows = [(node, x, y, write([b for a, b in pairs if a == node])) for node, (x, y) in NODES.items()]
    return table(name, f"{first},X (m),Y (m),{header}", rows)


@pytest.mark.parametrize(
    ("header", "write"),
    [
        ("Neighbors", " ".join),
        ("Nachbarknoten", " | ".join),
        ("Voisins", "/".join),
        ("Connected to", lambda names: f'"{", ".join(names)}"'),
        ("Adjacent", lambda names: f'"{names}"'),
        ("Next", ";".join),
        ("Naapurit", ";".join),
        ("Neighbours", ",".join),
        ("Neighbour 1,Neighbour 2,Neighbour 3", ",".join),
    ],
)
@pytest.mark.parametrize("pairs", [EDGES, both_ways()], ids=["once", "twice"])
def test_a_column_of_neighbours_gives_the_edges(header, write, pairs):
    assert_is_the_hall(reading(with_neighbours(header, write, pairs), AT_NODES, FLOWS))


def test_neighbours_that_are_numbers_or_hold_spaces():
    for ids in ["1", "2", "0", "12"], ["Bay 1", "Bay 2", "In/Out", "Bay 12"]:
        a, b, c, d = ids
        rows = [(a, 0, 0, f'"{b},{c}"'), (b, 9, 0, ""), (c, 0, 9, ""), (d, 9, 9, f"{b}; {c}")]
        flows = "flows.csv", f"From,To,Loads/h\n{a},{b},4\n{b},{d},3\n"
        assert metres(reading(table("nodes.csv", "Node,X (m),Y (m),Neighbours", rows), flows).instance) == 36


def test_a_neighbour_that_does_not_answer_is_one_way_and_an_unknown_one_is_refused():
    found = reading(with_neighbours(pairs=[*both_ways(), "af"]), AT_NODES, FLOWS).instance
    assert [(edge.source, edge.target) for edge in found.aisles.edges if edge.one_way] == [("a", "f")]
    message = refusal(with_neighbours(pairs=[*EDGES, "az"]), AT_NODES, FLOWS)
    assert "row 2, column D (Neighbours): Unknown node 'z'" in message


def test_the_neighbours_of_stations_are_aisles_only_on_request():
    files = with_neighbours(name="plant.csv", first="Station"), ("f.csv", "From,To,Loads/h\na,c,4\nc,f,3\n")
    assert "aisles_not_used" in codes(reading(*files))
    asked, declared = reading(*files, read_aisles=True), reading(*files, column="Neighbours=neighbours")
    assert (metres(asked.instance), codes(asked)) == (110, ["guessed_aisles"])
    assert (declared.instance, codes(declared)) == (asked.instance, [])
    assert reading(*files, read_aisles=True, column="Neighbours=ignore").instance.aisles is None


def with_shortcut(header, usual, odd):
    return table("edges.csv", f"From,To,{header}", [*((a, b, usual) for a, b in EDGES), ("a", "f", odd)])


@pytest.mark.parametrize(
    "cells",
    [
        ("Status", "open", "closed"),
        ("State", "", "Out of service"),
        ("Zustand", "frei", "gesperrt"),
        ("État", "ouvert", "fermé"),
        ("Estado", "abierta", "cerrada"),
        ("Blocked", "no", "yes"),
        ("is_locked", "0", "1"),
        ("Gesperrt", "", "x"),
        ("Enabled", "TRUE", "FALSE"),
        ("Befahrbar", "x", ""),
        ("Remark", "", "blocked"),
    ],
    ids=" ".join,
)
def test_a_closed_edge_is_left_out_with_a_warning(cells):
    assert_is_the_hall(found := reading(nodes(), with_shortcut(*cells), AT_NODES, FLOWS), ["closed_paths"])
    assert "'a-f'" in found.warnings[0].message


@pytest.mark.parametrize(
    ("cells", "warnings"),
    [
        (("Status", "open", "planned"), ["all_rows_count"]),
        (("Remark", "new floor", "blocked until May"), ["all_rows_count"]),
        (("Zone", "", "Block A"), []),
        (("Closed", "no", "no"), []),
    ],
)
def test_an_edge_that_is_not_plainly_closed_stays(cells, warnings):
    found = reading(nodes(), with_shortcut(*cells), AT_NODES, FLOWS)
    assert (len(found.instance.aisles.edges), codes(found)) == (8, warnings)


def test_a_closed_node_closes_its_edges_and_a_refusal_names_them():
    def closing(*closed):
        rows = [(node, x, y, "no" if node in closed else "yes") for node, (x, y) in NODES.items()]
        return table("nodes.csv", "Node,X (m),Y (m),Active", rows), edges(), AT_NODES, FLOWS

    assert metres(reading(*closing("d")).instance) == 80
    assert "are left out: 'a-b', 'b-c', 'd-e', 'a-d', 'b-e'" in refusal(*closing("b", "d"))
    assert "No edge is open" in refusal(*closing(*NODES))


@pytest.mark.parametrize(("header", "warnings"), [("Theta", []), ("Z", []), ("Wait (s)", ["unused_column"])])
def test_a_figure_beside_a_node_is_named_unless_it_cannot_matter(header, warnings):
    listed = table("nodes.csv", f"Node,X (m),Y (m),{header}", [(n, x, y, 1.5) for n, (x, y) in NODES.items()])
    assert_is_the_hall(reading(listed, edges(), AT_NODES, FLOWS), warnings)


def two_floors(header, low, high):
    rows = [*((node, x, y, low) for node, (x, y) in NODES.items()), ("g", 40, 20, high)]
    stations = AT_NODES[0], AT_NODES[1] + "Store,g\n"
    flows = FLOWS[0], FLOWS[1] + b"Paint,Store,1\n"
    return (
        table("nodes.csv", f"Node,X (m),Y (m),{header}", rows),
        ("edges.csv", edges()[1] + "f,g\n"),
        stations,
        flows,
    )


@pytest.mark.parametrize(
    ("cells", "ground"),
    [
        (("Z", 0, 6), "0"),
        (("Höhe (mm)", 200, 4200), "0.2"),
        (("z_pos", "", -4), "0"),
        (("Geschoss", "EG", "OG"), "eg"),
    ],
)
def test_nodes_on_two_floors_are_refused_until_one_is_picked(cells, ground):
    files = two_floors(*cells)
    assert "nodes.csv, cells A1:D8: The nodes are on several floors" in refusal(*files)
    assert_is_the_hall(reading(*files, layout=ground), ["edges_to_other_layouts", "other_floor"])
    for option in {"layout": "all"}, {"column": f"{cells[0]}=ignore"}:
        found = reading(*files, **option)
        assert (metres(found.instance), codes(found)) == (120, [])


def test_a_step_is_no_floor_and_a_long_ramp_is_warned_of():
    assert codes(reading(*two_floors("Z (m)", 0, 1.2))) == []
    assert "'about 6' is not a number" in refusal(*two_floors("Z (m)", 0, "about 6"))
    ramp = table(
        "nodes.csv", "Node,X (m),Y (m),Z (m)", [(node, x, y, x / 10) for node, (x, y) in NODES.items()]
    )
    assert_is_the_hall(reading(ramp, edges(), AT_NODES, FLOWS), ["several_heights"])
