"""What a DXF drawing's model space holds, with its blocks drawn out, in the drawing's own units."""

import json
import logging
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from io import BytesIO
from typing import Any, Literal, NamedTuple

from ezdxf import recover
from ezdxf.audit import AuditError
from ezdxf.document import Drawing
from ezdxf.entities.dxfentity import DXFTagStorage
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.math import Vec3
from ezdxf.xclip import XClip

from tandem_solver.errors import InputError, Problem
from tandem_solver.readers.cells.sheets import tidy
from tandem_solver.readers.layouts.dxf.geometry import Spot, decoded, has_lines, parts_of, spot_of, text_of
from tandem_solver.readers.limits import MAX_DRAWING_POINTS, MAX_LAYOUT_ITEMS

BINARY = b"AutoCAD Binary DXF"

_APPLICATION = "TANDEM"  # under which Tandem's own drawings carry ids
_MOST_NESTING = 16
_INVISIBLE = frozenset([""])  # stands for a layer that nobody can switch on

# Without a handler, ezdxf's remarks on each flaw that it mends would go to the terminal.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())

Use = Literal["line", "text", "point", "reference", "faulty", "other"]


class Item(NamedTuple):
    """One entity. A text or a point has one part of one spot."""

    use: Use
    kind: str  # as DXF calls it
    layer: str
    parts: list[list[Spot]]
    text: str = ""  # of a reference, the file that it names
    keys: dict[str, Any] | None = None  # those that Tandem wrote
    hidden_by: frozenset[str] = frozenset()  # layers, in lower case
    is_clipped: bool = False

    @property
    def line(self) -> list[Spot]:
        return [self.parts[0][0], *(spot for part in self.parts for spot in part[1:])]


class Cad:
    def __init__(self, name: str, data: bytes) -> None:
        self.name, self._points = name, 0
        self._blocks: dict[str, list[Item]] = {}
        self.layers: defaultdict[str, list[Item]] = defaultdict(list)
        self.lost_blocks = 0  # that are inserted, but not defined
        if not data.startswith(BINARY):
            data = _plain_lines(data)
        if (len(data) // 10 if data.startswith(BINARY) else data.count(b"\n") // 2) > MAX_LAYOUT_ITEMS:
            raise self._too_large(f"{MAX_LAYOUT_ITEMS:,} values")
        try:
            self._read(self._document(data))
        except InputError:
            raise
        except Exception as error:  # ezdxf raises errors of every kind on a damaged file
            why = " ".join(str(error).split())[:120].encode(errors="replace").decode().rstrip(".")
            detail = f"The DXF drawing is damaged ({why or 'it ends early'}). Save it again from CAD."
            raise InputError(Problem(name, detail)) from None

    def shown(self, use: Use, layers: Iterable[str], switched_on: Collection[str] = ()) -> list[Item]:
        """What CAD shows on these layers, once those that are `switched_on` are thawed and on."""
        on = {layer.casefold() for layer in switched_on}
        return [
            one for layer in layers for one in self.layers[layer] if one.use == use and one.hidden_by <= on
        ]

    def _document(self, data: bytes) -> Drawing:
        if data.startswith(BINARY):
            return Drawing.load(binary_tags_loader(data))
        # Recovery would pass over a cut-off end, and with it over any aisles that stood there.
        if b"ENDSEC" not in data[data.rfind(b"\nENTITIES") :]:
            raise EOFError
        document, auditor = recover.read(BytesIO(data))
        self.lost_blocks = sum(fix.code == AuditError.UNDEFINED_BLOCK for fix in auditor.fixes)
        return document

    def _read(self, document: Drawing) -> None:
        self.unit_code = document.header.get("$INSUNITS", 0) if document.dxfversion > "AC1009" else 0
        states = {_name(layer.dxf.name).casefold(): layer for layer in document.layers}
        self._frozen = {key for key, layer in states.items() if layer.is_frozen()}
        hidden = self._frozen | {key for key, layer in states.items() if layer.is_off()}
        spellings: dict[str, str] = {}  # CAD ignores the case of a layer's name
        for item in self._items(document.modelspace(), 0):
            key = item.layer.casefold()
            item = item._replace(hidden_by=item.hidden_by | {key}) if key in hidden else item
            self.layers[spellings.setdefault(key, item.layer)].append(item)

    def _items(self, entities: Iterable[Any], depth: int) -> Iterator[Item]:
        for entity in entities:
            looks = entity.graphic_properties() if isinstance(entity, DXFTagStorage) else entity.dxfattribs()
            layer = _name(looks.get("layer", "0"))
            kind, hidden_by = entity.dxftype(), _INVISIBLE if looks.get("invisible") else frozenset()
            item = Item("other", kind, layer, [], keys=_keys(entity), hidden_by=hidden_by)
            if kind == "INSERT":
                yield from self._inserted(entity, item, depth)
            elif has_lines(entity):
                if parts := [line for part in parts_of(entity) if len(line := list(part)) > 1]:
                    yield self._placed(item._replace(use="line"), parts)
            elif said := text_of(entity):
                yield self._placed(item._replace(use="text", text=said[0]), [[said[1]]])
            elif kind == "POINT":
                yield self._placed(item._replace(use="point"), [[entity.dxf.location]])
            elif kind != "ATTDEF":
                yield item

    def _placed(self, item: Item, parts: Iterable[Iterable[Any]]) -> Item:
        spots = [[spot_of(Vec3(vertex)) for vertex in part] for part in parts]
        self._count(sum(map(len, spots)) or 1)
        if not all(map(all, spots)):
            return item._replace(use="faulty", parts=[])
        return item._replace(parts=[[spot for spot in part if spot] for part in spots])

    def _inserted(self, insert: Any, own: Item, depth: int) -> Iterator[Item]:
        """A frozen layer hides all of a block on it. One that is only off hides what takes on that layer."""
        if own.layer.casefold() in self._frozen and (own.layer != "0" or not depth):
            own = own._replace(hidden_by=own.hidden_by | {own.layer.casefold()})
        content, clip = self._content(insert, depth), XClip(insert)
        is_clipped = clip.has_clipping_path and clip.is_clipping_enabled

        def inside(item: Item) -> Item:
            return item._replace(
                layer=own.layer if item.layer == "0" else item.layer,
                keys=None,
                hidden_by=item.hidden_by | own.hidden_by,
                is_clipped=item.is_clipped or is_clipped,
            )

        self._count(insert.mcount)
        for copy in insert.multi_insert() if insert.mcount > 1 else [insert]:
            move = copy.matrix44().transform_vertices
            for item in content:
                yield self._placed(inside(item), [move(Vec3.generate(part)) for part in item.parts])
            for item in self._items(copy.attribs, depth + 1):  # they speak of the block, wherever they stand
                yield self._placed(inside(item), [[copy.ocs().to_wcs(copy.dxf.insert)]])

    def _content(self, insert: Any, depth: int) -> list[Item]:
        if depth > _MOST_NESTING:
            raise InputError(Problem(self.name, "The drawing has a block that holds itself."))
        if (name := insert.dxf.name) not in self._blocks:
            block = insert.block()
            self.lost_blocks += block is None
            items = list(self._items(block or (), depth + 1))
            if block is not None and (block.block.is_xref or block.block.is_xref_overlay):
                items.append(Item("reference", "XREF", "0", [], _name(block.block.dxf.xref_path or name)))
            self._blocks[name] = items
        return self._blocks[name]

    def _count(self, points: int) -> None:
        self._points += points
        if self._points > MAX_DRAWING_POINTS:
            raise self._too_large(f"{MAX_DRAWING_POINTS:,} points, with those of its blocks and curves")

    def _too_large(self, limit: str) -> InputError:
        detail = f"The drawing is too large. The limit is {limit}. Save only the layers that matter."
        return InputError(Problem(self.name, detail))


def _name(written: str) -> str:
    return tidy(decoded(written)) or "0"


def _plain_lines(data: bytes) -> bytes:
    """As CAD wrote them, before an editor changed their ends."""
    data = data.removeprefix(b"\xef\xbb\xbf").lstrip().replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return re.sub(rb"(?<![ \t])[ \t]+\n", b"\n", data)


def _keys(entity: Any) -> dict[str, Any] | None:
    if not entity.has_xdata(_APPLICATION):
        return None
    try:
        keys = json.loads("".join(str(tag.value) for tag in entity.get_xdata(_APPLICATION)))
    except ValueError:
        return None
    return keys if isinstance(keys, dict) else None
