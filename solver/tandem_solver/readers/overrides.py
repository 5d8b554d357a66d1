"""Puts the name, the metric, the vehicle and the prices from flags and labels into an instance's data."""

from typing import Any

from tandem_solver.errors import InputError, Problem
from tandem_solver.readers.context import Context
from tandem_solver.readers.findings import Report, listed
from tandem_solver.schema.files.reading import ReadOptions
from tandem_solver.schema.plant.vehicle import DEFAULT_VEHICLE

_VEHICLE = {"speed": "m/s", "pickup_time": "s", "dropoff_time": "s"}
_COSTS = {
    "vehicle_price": "vehicle",
    "transfer_price": "transfer",
    "conveyor_price": "conveyor_per_metre",
    "currency": "currency",
}


def with_overrides(data: dict[str, Any], flags: ReadOptions, context: Context) -> dict[str, Any]:
    """`context.options` has the flags on top of what labels in the files give."""
    options = context.options.model_dump(exclude_none=True)
    data = data | {key: options[key] for key in ("name", "metric") if key in options}
    if given := {key: options[key] for key in (*_VEHICLE, "availability") if key in options}:
        data["vehicle"] = _vehicle(data.get("vehicle"), given, context.report)
    prices = {key: options[option] for option, key in _COSTS.items() if option in options}
    if prices and (costs := _costs(data.get("costs"), prices, flags, context)) is not None:
        data["costs"] = costs
    return data


def _vehicle(own: object, given: dict[str, float], report: Report) -> object:
    if own is not None:
        return own | given if isinstance(own, dict) else own
    defaults = DEFAULT_VEHICLE.model_dump()
    if assumed := [
        f"{key.replace('_', ' ')} {defaults[key]:g} {unit}"
        for key, unit in _VEHICLE.items()
        if key not in given
    ]:
        report.warn(
            "default_vehicle", "", f"The vehicle is given only in part. Assumed: {' and '.join(assumed)}."
        )
    return defaults | given


def _costs(own: object, given: dict[str, Any], flags: ReadOptions, context: Context) -> object:
    if len(context.currencies) > 1:
        detail = f"The prices are in several currencies: {listed(context.currencies)}. Convert them to one."
        raise InputError(Problem(list(context.currencies.values())[1], detail))
    if context.currencies:
        given = {"currency": next(iter(context.currencies))} | given
    if own is not None:
        return own | given if isinstance(own, dict) else own
    if "vehicle" in given:
        return given
    detail = "Prices count only with that of a vehicle. Give it with --vehicle-price."
    if option := next((option for option in _COSTS if getattr(flags, option) is not None), None):
        raise InputError(Problem(f"--{option.replace('_', '-')}", detail))
    if given.keys() - {"currency"}:
        context.report.warn("unused_label", "", detail)
    return None
