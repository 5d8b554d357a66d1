"""What a drawing shows under the aisles: walls and machines as lines, or a picture of the floor plan."""

import re
import struct
from base64 import b64decode
from typing import Annotated, Any

from pydantic import AfterValidator, Field, model_validator

from tandem_solver.schema.base import Coordinate, Input, Number, listed_under, omitted_at, refuse
from tandem_solver.schema.limits import MAX_COORDINATE

MAX_BACKDROP_POINTS = 200_000
MAX_PICTURE_BYTES = 4 * 2**20
MAX_PICTURE_PIXELS = 50_000_000  # a small file may unpack to more than a browser can hold

_DATA_URI = re.compile(r"data:image/(png|jpeg);base64,")
_JPEG_FRAMES = set(range(0xC0, 0xD0)) - {0xC4, 0xC8, 0xCC}  # the markers that give the picture's size


def _png_pixels(data: bytes) -> int:
    if not data.startswith(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR") or b"IEND" not in data[33:]:
        return 0
    return int.from_bytes(data[16:20]) * int.from_bytes(data[20:24])


def _jpeg_pixels(data: bytes) -> int:
    at = 2 if data.startswith(b"\xff\xd8") and b"\xff\xd9" in data else len(data)
    while at + 9 <= len(data) and data[at] == 0xFF:
        marker, length, _, height, width = struct.unpack_from(">BHBHH", data, at + 1)
        if marker in _JPEG_FRAMES:
            return int(width * height)
        at += 1 if marker == 0xFF else 2 + length  # 0xFF is padding
    return 0


def _checked_picture(uri: str) -> str:
    if not (head := _DATA_URI.match(uri)):
        raise ValueError("Give a PNG or JPEG as 'data:image/png;base64,...' or 'data:image/jpeg;base64,...'.")
    if (size := len(uri[head.end() :].rstrip("=")) * 3 // 4) > MAX_PICTURE_BYTES:
        raise ValueError(f"The picture has {size:,} bytes. The limit is {MAX_PICTURE_BYTES // 2**20} MB.")
    try:
        data = b64decode(uri[head.end() :], validate=True)
    except ValueError:
        raise ValueError("The picture is not valid base64.") from None
    if not (pixels := _png_pixels(data) if head[1] == "png" else _jpeg_pixels(data)):
        raise ValueError(f"This is not a whole {head[1].upper()} picture.")
    if pixels > MAX_PICTURE_PIXELS:
        raise ValueError(f"The picture has {pixels:,} pixels. The limit is {MAX_PICTURE_PIXELS:,}.")
    return uri


Extent = Annotated[Number, Field(gt=0, le=MAX_COORDINATE, description="Metres.")]
Polyline = Annotated[list[tuple[Coordinate, Coordinate]], Field(min_length=2, fail_fast=True)]


class Picture(Input):
    """A floor plan. `x` and `y` are its lower left corner."""

    data: Annotated[str, AfterValidator(_checked_picture), Field(description="A PNG or JPEG as a data URI.")]
    x: Coordinate
    y: Coordinate
    width: Extent
    height: Extent


class Backdrop(Input):
    """Shown under the drawing. It changes no figure."""

    lines: list[Polyline] = omitted_at(
        [], fail_fast=True, description="Each line is a list of points [x, y]."
    )
    picture: Picture | None = omitted_at(None)

    @model_validator(mode="before")
    @classmethod
    def _check_size(cls, data: Any) -> Any:
        points = sum(len(line) for line in listed_under(data, "lines") if isinstance(line, list))
        if points > MAX_BACKDROP_POINTS:
            refuse([(("lines",), f"Too many points: {points:,}. The limit is {MAX_BACKDROP_POINTS:,}.")])
        return data
