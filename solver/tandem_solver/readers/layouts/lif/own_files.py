"""Takes out of a LIF layout that Tandem wrote what only a fleet manager needs."""

from tandem_solver.readers.layouts.lif.entries import OWN_TYPE, Entry, as_id, entries, id_at

_TRANSFER_END = "Tandem transfer "  # starts the description of a station that is the end of a transfer
_OWN_ID = "id="  # starts the description of a node that could not keep the plant's id


def as_the_plant_gave_it(layout: Entry) -> Entry:
    """Without the transfers' ends, and with the nodes' own ids. Anyone else's layout stays as it is."""
    stations = entries(layout, "stations")
    kept = [one for one in stations if not id_at(one, "stationDescription").startswith(_TRANSFER_END)]
    if not (ids := _own_ids(entries(layout, "nodes"))):
        return layout | {"stations": kept}

    def renamed(entry: Entry, *keys: str) -> Entry:
        return entry | {key: ids[id_at(entry, key)] for key in keys if id_at(entry, key) in ids}

    def relinked(station: Entry) -> Entry:
        if not isinstance(nodes := station.get("interactionNodeIds"), list):
            return renamed(station, "interactionNodeIds")
        return station | {"interactionNodeIds": [ids.get(as_id(node), node) for node in nodes]}

    return layout | {
        "nodes": [renamed(node, "nodeId") for node in entries(layout, "nodes")],
        "edges": [renamed(edge, "startNodeId", "endNodeId") for edge in entries(layout, "edges")],
        "stations": [relinked(station) for station in kept],
    }


def _own_ids(nodes: list[Entry]) -> dict[str, str]:
    """An editor copies a node with its description, so an id goes only to the first that claims it."""
    ids, taken = {}, {id_at(node, "nodeId") for node in nodes}
    for node in nodes:
        before, _, own = id_at(node, "nodeDescription").partition(_OWN_ID)
        types = (id_at(one, "vehicleTypeId") for one in entries(node, "vehicleTypeNodeProperties"))
        if own and not before and own not in taken and OWN_TYPE in types:
            ids[id_at(node, "nodeId")] = own
            taken.add(own)
    return ids
