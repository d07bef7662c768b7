"""Reading forcing."""

from collections.abc import Mapping
from typing import Any

import attrs
import numpy as np
import xarray as xr

from ent.errors import ConfigurationError, ForcingError, unknown
from ent.forcing import checks, clock, diurnal, gaps, resample
from ent.forcing.dataset import (
    DAY,
    DRIVERS,
    HOUR,
    build_dataset,
    driver_attributes,
    show_duration,
)
from ent.forcing.drivers import HUMIDITIES, REACH, Drivers, gather, make_essentials, make_the_rest
from ent.forcing.loading import Loaded, flag_attributes, given_place, load
from ent.forcing.mapping import as_entries
from ent.forcing.quantities import WEATHER
from ent.forcing.record import Column, Layout, Record, own_options
from ent.forcing.report import Report
from ent.forcing.sun import Sun
from ent.forcing.timeline import Timeline, month_of, month_starts
from ent.forcing.units import KINDS

MOST_STEPS = 20_000_000
# These make the day's weather, so they join before days are split. The rest join after.
_SHAPING = (
    "tas",
    "tasmin",
    "tasmax",
    "tasday",
    "rsds",
    "ppfd",
    "pr",
    "prra",
    "prsn",
    "ps",
    *HUMIDITIES,
)

Extra = tuple[Record, Timeline]


def _on_calendar(timeline: Timeline, calendar: str) -> Timeline:
    """The same dates on another calendar, each month stretched to fit."""
    if timeline.calendar == calendar:
        return timeline
    first, last = month_of(timeline.edges[[0, -1]], timeline.calendar)
    months = np.arange(first, last + 2)
    own, other = (month_starts(months, each) for each in (timeline.calendar, calendar))
    return Timeline(
        np.interp(timeline.edges, own, other).astype(np.int64), timeline.utc_offset, calendar
    )


def _load_extra(given: Any, main: Loaded, drop: bool, report: Report) -> Extra:
    options = (
        dict(given) if isinstance(given, Mapping) and not isinstance(given, xr.Dataset) else None
    )
    if options is not None and "source" not in options:
        raise ConfigurationError("An entry of extra needs a source, as in {'source': 'lai.csv'}.")
    source = given if options is None else options.pop("source")
    place = {name: main.site[name] for name in ("lat", "lon")}
    stated = given_place(utc_offset=(options or {}).pop("utc_offset", None))
    layout = Layout.from_options(options or {}, ("source", "utc_offset"))
    wanted = [name for name, column in layout.columns.items() if column and name in WEATHER]
    record = load(source, layout, place, wanted or WEATHER, report, irregular=True)
    if not record.columns:
        raise ForcingError(
            f"{record.label} has no values of a driver that Ent knows. Name its column, as in "
            "extra={'source': ..., 'columns': {'lai': ...}}."
        )
    site = {"utc_offset": main.timeline.utc_offset} | record.site | place | stated
    timeline = _on_calendar(clock.to_utc(record, site, report), main.timeline.calendar)
    checks.check_ranges(record, timeline, report, drop=drop)
    checks.check_units(record, timeline, report)
    return record, timeline


def _join(extra: Extra, target: Timeline, report: Report, *, shaping: bool) -> dict[str, Column]:
    record, source = extra
    joined = {}
    for name, column in record.columns.items():
        if (name in _SHAPING) != shaping:
            continue
        if name in ("pr", "prra", "prsn") and source.step <= DAY:
            values = resample.spread_rain(column.values, source, target)
        elif source.step <= target.step:
            values = resample.average(column.values, source, target)
        elif shaping and source.step > 3 * HOUR and name != "ps":
            raise ForcingError(
                f"{record.label} has {name} every {show_duration(source.step)}, too coarse to "
                f"join weather every {show_duration(target.step)}. Leave it out, as in "
                f"columns={{{name!r}: None}}."
            )
        else:
            reach = np.inf if name == "co2" and source.step > DAY else REACH.get(name, 32 * DAY)
            reach = reach if source.step >= DAY else source.step
            values = resample.interpolate(
                column.values, source, target, min(reach, 3 * source.year)
            )
        if np.isnan(values).all():
            raise ForcingError(
                f"{record.label} has no {name} from {target.show(0)} to {target.show(-1)}: it runs "
                f"from {source.show(0)} to {source.show(-1)}."
            )
        report.note(f"Taking {name} from {column.name} in {record.label}.")
        joined[name] = attrs.evolve(column, values=values, name=f"{column.name} in {record.label}")
    return joined


def constant_columns(given: Mapping[str, float] | None, size: int) -> dict[str, Column]:
    """Drivers that are held at one value, checked."""
    columns = {}
    for name, value in (given or {}).items():
        if name not in WEATHER:
            raise ConfigurationError(unknown("driver", name, WEATHER))
        (low, high), units = WEATHER[name].bounds, KINDS[WEATHER[name].kind].units
        if not isinstance(value, int | float | np.number) or not low <= value <= high:
            raise ConfigurationError(
                f"The constant {name} is {value!r}. Give it in {units}, {low:g} to {high:g}."
            )
        columns[name] = Column(np.full(size, float(value)), f"constant {value:g}", units, True)
    return columns


def _replace(columns: dict[str, Column], others: Mapping[str, Column]) -> None:
    """What the user adds wins over the file's own, in whatever form the file has it."""
    if "tas" in others:
        columns.pop("tasday", None)
    for group in (HUMIDITIES, ("rsds", "ppfd"), ("pr", "prra", "prsn")):
        if others.keys() & set(group) - {"prsn"}:
            for name in group:
                columns.pop(name, None)
    columns.update(others)


def _as_days(record: Record, report: Report) -> None:
    """Weather by the week, or by 8 or 16 days, holds for each of its days."""
    days, rest = np.divmod(np.diff(record.edges), DAY)
    if rest.any() or not 1 < days.max() < 28:
        return
    report.note(f"Each value is the mean of up to {days.max()} days, and is given to each of them.")
    record.edges = np.arange(record.edges[0], record.edges[-1] + 1, DAY)
    for column in record.columns.values():
        column.values = np.repeat(column.values, days)


def target_timeline(label: str, timeline: Timeline, step: float | None) -> Timeline:
    """The same period on the model's step."""
    own = timeline.step
    if not (28 * DAY <= own <= 31 * DAY or DAY % own == 0) or 6 * HOUR < own < DAY:
        raise ForcingError(
            f"{label} has a step of {show_duration(own)}. Weather must be monthly, by whole days, "
            "or on a step of at most 6 hours that divides a day."
        )
    usual = HOUR if own % HOUR == 0 else own
    step = usual if step is None else diurnal.check_step(step)
    if not 0 < timeline.span // step <= MOST_STEPS:
        raise ForcingError(f"{label} must come to between 1 and {MOST_STEPS:,} steps of {step} s.")
    return timeline.at_step(step)


def _change_step(drivers: Drivers, target: Timeline, sun: Sun, lat: float, seed: int) -> None:
    source = drivers.timeline
    if source.step == target.step:
        return
    drivers.values = resample.to_step(drivers.values, source, target, sun, lat, seed)
    holder = np.searchsorted(source.edges, target.middles) - 1
    drivers.flags = {name: flags[holder] for name, flags in drivers.flags.items()}
    drivers.timeline = target
    own = "a month" if source.step > DAY else show_duration(source.step)
    how = ("through generated days, " if source.step > DAY else "") + "keeping each mean and total"
    drivers.report.note(f"Steps of {own} become steps of {show_duration(target.step)}, {how}.")


def _as_dataset(drivers: Drivers, loaded: Loaded) -> xr.Dataset:
    variables: dict[str, tuple[Any, ...]] = {}
    present = [name for name in DRIVERS if name in drivers.values]
    for name in present:
        more = {"source": drivers.origins[name], "ancillary_variables": f"{name}_qc"}
        values = drivers.values[name].clip(*DRIVERS[name].bounds)
        variables[name] = ("time", values, driver_attributes(name) | more)
    for name in present:
        variables[f"{name}_qc"] = (
            "time",
            drivers.flags[name],
            flag_attributes(name, gaps.MEANINGS),
        )
    attributes = loaded.attributes() | drivers.report.attributes()
    return build_dataset(drivers.timeline, variables, attributes)


@attrs.frozen
class Reading:
    """How to read one place: the keywords of ``read_forcing``, checked."""

    place: Mapping[str, float]
    layout: Layout
    start: str | int | None = None
    end: str | int | None = None
    step: int | None = None
    max_gap: float = 14
    drop_impossible: bool = False
    extra: Any = None
    constants: Mapping[str, float] | None = None
    seed: int = 0

    def __attrs_post_init__(self) -> None:
        if not isinstance(self.max_gap, int | float | np.number) or not self.max_gap >= 0:
            raise ConfigurationError(f"max_gap is {self.max_gap!r}. Give it in days, 0 or more.")
        if not isinstance(self.seed, int | np.integer) or self.seed < 0:
            raise ConfigurationError(f"seed is {self.seed!r}. Give a whole number, 0 or more.")


def make_drivers(source: Any, reading: Reading, report: Report) -> tuple[Drivers, Loaded]:
    """One place's whole drivers, on the model's step."""
    place, drop = reading.place, reading.drop_impossible
    record = load(source, reading.layout, place, WEATHER, report)
    if not record.columns:
        raise ForcingError(
            f"{record.label} has no weather that Ent knows, or none at this place. Name its "
            "columns, as in columns={'tas': ...}."
        )
    if lacking := [name for name in ("lat", "lon") if name not in record.site | dict(place)]:
        raise ForcingError(
            f"{record.label} does not say where it is. Give {'=... and '.join(lacking)}=..."
        )
    _as_days(record, report)
    loaded = Loaded.on_utc(record, place, reading.start, reading.end, report)
    timeline, site = loaded.timeline, loaded.site
    target = target_timeline(record.label, timeline, reading.step)

    extras = [_load_extra(entry, loaded, drop, report) for entry in as_entries(reading.extra)]
    for each in extras:
        _replace(record.columns, _join(each, timeline, report, shaping=True))
    _replace(record.columns, constant_columns(reading.constants, len(timeline)))
    checks.check_ranges(record, timeline, report, drop=drop)
    checks.check_units(record, timeline, report)
    clock.check_against_sun(record, timeline, site["lon"], report)

    sun = Sun(target, site["lat"], site["lon"])
    potential = sun.potential
    if timeline.step != target.step:
        potential = np.nan_to_num(resample.average(potential, target, timeline))
    drivers = Drivers(record.label, timeline, report)
    gather(drivers, record.columns)
    if rainless := not record.columns.keys() & {"pr", "prra", "prsn"}:
        # Only to split days and months into steps: it is left out of the result.
        drivers.patch("pr", 0.0, "")
    make_essentials(drivers, record.columns, potential, site.get("elevation"), reading.max_gap)
    checks.check_weather(record, timeline, drivers.values, potential, site.get("elevation"), report)
    _change_step(drivers, target, sun, site["lat"], reading.seed)
    for each in extras:
        gather(drivers, _join(each, target, report, shaping=False))
    make_the_rest(drivers, sun.potential, site["lon"])
    if rainless:
        del drivers.values["pr"]
        report.warn(
            f"{record.label} has no precipitation, so only a model without water, such as the "
            "ec_lue preset, can run on it. Name its column, as in columns={'pr': ...}; join a "
            "second file with extra=...; or set constants={'pr': ...}."
        )
    return drivers, loaded


def read_forcing(
    source: Any,
    *,
    lat: float | None = None,
    lon: float | None = None,
    utc_offset: float | None = None,
    elevation: float | None = None,
    start: str | int | None = None,
    end: str | int | None = None,
    step: int | None = None,
    max_gap: float = 14,
    drop_impossible: bool = False,
    extra: Any = None,
    constants: Mapping[str, float] | None = None,
    seed: int = 0,
    **layout: Any,
) -> xr.Dataset:
    """Read weather for one place as a CF dataset in SI units and UTC, with no gaps.

    Whatever is filled, estimated or assumed is said on the ``ent`` logger, kept in the attribute
    ``notices``, and flagged in ``<driver>_qc``. See docs/forcing.md.

    Args:
        source: A path, DataFrame or Dataset, or a list of them that make one record.
        lat, lon, elevation: Degrees north and east, and metres. They override the file's.
        utc_offset: Hours east of UTC of local standard time.
        start, end: The first and last year, month or day to keep, such as ``"2005-07"``.
        step: Seconds. The default is the file's own, or an hour if that is longer.
        max_gap: The longest gap in temperature, light, humidity or rain to fill, in days.
        drop_impossible: Make gaps of impossible values of those, in place of stopping.
        extra: Further sources, at their own steps, whose drivers replace the first's. Each may be
            a dict of ``source`` and its own layout.
        constants: Drivers to hold at one value, in SI units.
        seed: For the days that are generated from monthly weather.
        layout: What the file does not say: ``columns``, ``units``, ``time``, ``date_format``,
            ``stamp``, ``clock``, ``calendar``, ``encoding`` and ``sheet``.
    """
    reading = Reading(
        given_place(lat=lat, lon=lon, utc_offset=utc_offset, elevation=elevation),
        Layout.from_options(layout, own_options(read_forcing)),
        *(start, end, step, max_gap, drop_impossible, extra, constants, seed),
    )
    return _as_dataset(*make_drivers(source, reading, Report()))
