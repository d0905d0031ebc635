"""The moult at any site, from its temperatures and a day of placing."""

import json
from collections.abc import Sequence
from typing import Any

from ...records.fields import load
from ...records.names import name_key
from ...records.problems import InputError, Json
from ..records.logger_files import LoggerFile, temperatures_by_site
from ..records.temperatures import day_number, day_text
from ..settings import SETTINGS_SCHEMA
from .basis import Basis
from .forecast import outlook
from .weather import YEARS_AGO, Weather

_FARTHEST_DAYS = 365
_DEFAULTS = load(SETTINGS_SCHEMA, {"seed": 1})


def predict(
    files: Sequence[LoggerFile],
    placed_on: str,
    posterior: Any = None,
    site: str | None = None,
    settings: Json = _DEFAULTS,
) -> Json:
    """`files` are of one place. It has a factor of its own unless `site` names a fitted one.

    With no `posterior`, the dates are a scenario from the starting values. Raises `InputError`.
    """
    basis = Basis.of_settings(settings) if posterior is None else Basis.of_posterior(posterior)
    readings = temperatures_by_site(file._replace(site="") for file in files).get("")
    weather = Weather.at(readings, None, settings["weather_days"])
    if weather is None:
        raise InputError("moult_no_temperatures")
    first, last = weather.days[[0, -1]].tolist()
    placed = day_number(placed_on)
    found = None
    if first - _FARTHEST_DAYS <= placed <= last + YEARS_AGO[-1]:
        found = outlook(site, placed_on, None, weather, basis)
    if not found or (placed > last + _FARTHEST_DAYS and "years" not in found["weather"]):
        params = {"first": day_text(first), "last": day_text(last + 1)}
        raise InputError("moult_far_from_readings", "placed_on", **params)
    if ended_on := found["moult"][-1]["on"]:
        # The degree-days that matter are those up to the end of the moult.
        found = outlook(site, placed_on, ended_on, weather, basis)
    return {
        "site": site,
        "fitted_site": name_key(site or "") in basis.log_factors,
        "placed_on": placed_on,
        "basis": basis.to_json(),
        **found,
        "files": [file.to_json() for file in files],
    }


def predict_carried(
    files: Sequence[Json], placed_on: str, posterior: Any, site: str | None, settings: Json
) -> Json:
    """`predict`, from files as records carry them."""
    read = [LoggerFile.carried_by(file) for file in files]
    faults = [file.read for file in read if isinstance(file.read, InputError)]
    if faults and len(faults) == len(read):
        raise faults[0]
    return predict(read, placed_on, posterior, site, settings)


def posterior_in(content: bytes, name: str) -> Any:
    """Of the JSON that `analyse cages` prints, or of a study's results. Raises `InputError`."""
    try:
        found = json.loads(content)
        posterior = found.get("estimates", found)["posterior"]
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise InputError("cage_fit_unreadable", name) from None
    if posterior is None:
        raise InputError("cage_fit_withheld", name)
    return posterior
