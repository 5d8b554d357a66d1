"""Puts the name, the metric, the vehicle and the prices from flags and labels into an instance's data."""

from typing import Any

from tandem_solver.errors import InputError, Problem
from tandem_solver.readers.context import Context
from tandem_solver.readers.findings import listed
from tandem_solver.readers.layouts.layout import Fleet
from tandem_solver.schema.files.reading import ReadOptions
from tandem_solver.schema.plant.vehicle import DEFAULT_VEHICLE, FIGURES, Vehicle, option_for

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
    given = {key: options[option_for(key)] for key in Vehicle.model_fields if option_for(key) in options}
    if (vehicle := _vehicle(data.get("vehicle"), given, context)) is not None:
        data["vehicle"] = vehicle
    prices = {key: options[option] for option, key in _COSTS.items() if option in options}
    if prices and (costs := _costs(data.get("costs"), prices, flags, context)) is not None:
        data["costs"] = costs
    return data


def _vehicle(own: object, given: dict[str, float], context: Context) -> object:
    """Flags and labels go before a fleet's file, that before the JSON's `own`, and a layout comes last."""
    if not isinstance(own, dict | None):
        return own
    figures = (own or {}) | _figures_of(context.fleet, given, context) | given
    figures |= _figures_of(context.layout_fleet, figures, context)
    if own is not None or not figures:
        return figures or own
    defaults = DEFAULT_VEHICLE.model_dump()
    if assumed := _in_words(
        {key: value for key, value in defaults.items() if key in FIGURES.keys() - figures}
    ):
        message = f"The vehicle is given only in part. Assumed: {' and '.join(assumed)}."
        context.report.warn("default_vehicle", "", message)
    return defaults | figures


def _figures_of(fleet: Fleet | None, settled: dict[str, float], context: Context) -> dict[str, float]:
    if not fleet:
        return {}
    if figures := {key: value for key, value in fleet.figures.items() if key not in settled}:
        context.report.note(fleet.place, f"the vehicle's {', '.join(_in_words(figures))}.")
    return figures


def _in_words(figures: dict[str, float]) -> list[str]:
    return [f"{key.replace('_', ' ')} {value:g} {FIGURES[key].unit}" for key, value in figures.items()]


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
    detail = "The other prices need a vehicle price. Give it with --vehicle-price."
    if option := next((option for option in _COSTS if getattr(flags, option) is not None), None):
        raise InputError(Problem(f"--{option.replace('_', '-')}", detail))
    if given.keys() - {"currency"}:
        context.report.warn("unused_label", "", detail)
    return None
