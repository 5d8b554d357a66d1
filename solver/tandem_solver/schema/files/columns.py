"""The tables that a reading found, and the part that each of their columns plays."""

from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from tandem_solver.errors import did_you_mean
from tandem_solver.schema.base import Output

# In the order in which a menu should offer them.
COLUMN_ROLES = {
    "ignore": "Not used",
    "station": "A station's id, or the station of a step",
    "x": "A station's x",
    "y": "A station's y",
    "position": "A station's x and y in one cell",
    "x_min": "The left side of a station's rectangle",
    "x_max": "The right side of a station's rectangle",
    "y_min": "The lower side of a station's rectangle",
    "y_max": "The upper side of a station's rectangle",
    "width": "A rectangle's size along x",
    "depth": "A rectangle's size along y",
    "floor": "The floor that a station is on",
    "node": "A node's id, or a station's node on the aisles",
    "neighbours": "The nodes that are joined to this node by an aisle",
    "dock_of": "The hub that this dock belongs to",
    "pickup_time": "The time that a vehicle needs to pick a load up at a station",
    "dropoff_time": "The time that a vehicle needs to drop a load off at a station",
    "handling_time": "One time for both the pickup and the drop-off at a station",
    "from": "The station that sends",
    "to": "The station that receives",
    "from_x": "The sender's x",
    "from_y": "The sender's y",
    "to_x": "The receiver's x",
    "to_y": "The receiver's y",
    "rate": "How much moves: loads or units, in a period or in one logged move",
    "units_per_load": "How many units a vehicle carries at once",
    "interval": "The time from one load to the next",
    "hours": "The time over which a row's loads were counted",
    "unit": "The unit of the figure beside it",
    "time": "When a logged move took place",
    "order": "The id of a logged move. Rows with the same id count once",
    "period": "The shift, year or scenario that a row belongs to",
    "status": "Whether a row is used or left out",
    "product": "A product's id or name",
    "route": "A routing's stations in one cell",
    "step": "One station of a routing, if each step has its own column",
    "sequence": "A step's number, if each step has its own row",
    "variant": "Which of a product's routings a step belongs to",
    "edge": "An edge's id",
    "length": "An edge's length",
    "speed": "An edge's speed limit",
    "one_way": "Whether an edge is one-way",
    "lanes": "How many lanes an edge has: 1, or 2 with one for each direction",
    "stands": "Whether a stand may be put on an edge",
    "corners": "An edge's corners, as x y; x y",
}
MAX_DECLARED = 200

TableKind = Literal[
    "stations", "flows", "chart", "routings", "steps", "products", "moves", "nodes", "edges", "unread"
]


def split_declaration(declaration: str) -> tuple[str, str]:
    """The header and the role of "Parts per tray=units_per_load"."""
    header, _, role = declaration.rpartition("=")
    return header.strip(), role.strip().lower().replace("-", "_").replace(" ", "_")


def _checked(declaration: str) -> str:
    header, role = split_declaration(declaration)
    if not header:
        raise ValueError(f"Write a header, '=' and a role, as in 'Qty=rate'; got {declaration!r}.")
    if role not in COLUMN_ROLES:
        hint = did_you_mean(role, COLUMN_ROLES) or f" The roles are {', '.join(COLUMN_ROLES)}."
        raise ValueError(f"Unknown role {role!r}.{hint}")
    return declaration


def _as_list(given: object) -> object:
    if isinstance(given, dict):
        return [f"{header}={role}" for header, role in given.items()]
    return [given] if isinstance(given, str) else given


Declarations = Annotated[
    list[Annotated[str, Field(max_length=600), AfterValidator(_checked)]],
    Field(max_length=MAX_DECLARED),
    BeforeValidator(_as_list),
]


class ColumnReading(Output):
    """One column of a table."""

    header: str
    letter: str = Field(description="Its letter on the sheet.")
    role: str = Field(description="What it was read as: a key of `roles`, and 'ignore' if it is not used.")
    key: str | None = Field(
        description="What stands for it in the option `column`, as KEY=ROLE. Null where it has no header."
    )
    doubtful: bool = Field(False, description="Whether a warning or an error asks what it is.")


class TableReading(Output):
    """A table as it was found. A from-to chart lists no columns, since they are stations."""

    place: str = Field(description="Its file, sheet and cells, as the notes and warnings name it.")
    kind: TableKind
    row_count: int
    columns: list[ColumnReading]
    rows: list[list[str]] = Field(description="The first rows, with a cell for each of `columns`.")
