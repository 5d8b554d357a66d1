"""The ends of the transfers, as places that an order to one loop's vehicle can name."""

from typing import NamedTuple

from tandem_solver.exports.floors.track import GraphNode
from tandem_solver.exports.plan import Plan
from tandem_solver.schema.aisles.joining import unused_id


class End(NamedTuple):
    id: str
    transfer: str
    loop: str
    node: GraphNode


def transfer_ends(plan: Plan) -> list[End]:
    """Each is called like `T1:L1`, with a number after it only if a station or another end has that id."""
    nodes = {(transfer, node.loop): node for node in plan.graph.nodes for transfer in node.transfers}
    taken = set(plan.frame.at)
    return [
        End(
            unused_id(f"{transfer.id}:{end.loop}", taken), transfer.id, end.loop, nodes[transfer.id, end.loop]
        )
        for transfer in plan.transfers
        for end in transfer.ends
    ]
