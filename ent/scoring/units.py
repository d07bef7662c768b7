"""Units as models and data products spell them, and their conversion."""

import re

import attrs
from cf_units import Unit, suppress_errors

from ent.scoring.errors import ScoringError
from ent.scoring.field import Field
from ent.scoring.intervals import Floats, month_starts

_CARBON, _CO2, _METHANE, _WATER = 12.011, 44.009, 16.043, 18.015  # g mol-1
_MOLAR_MASSES = {"C": _CARBON, "CO2": _CO2, "CH4": _METHANE, "H2O": _WATER}
_SUPERSCRIPTS = str.maketrans("⁻¹²³₂₄−–µμ·", "-12324--uu ")
_SUBSTANCE = re.compile(
    r"(?<![A-Za-z])([kmunMGTP]?(?:g|mol)|t)[ _]?\(?(CO2|CH4|H2O|C)\)?(?![a-zA-Z])"
)
_PER_MONTH = re.compile(r"(?:/ ?(?:month|mon|mo)\b|[ .]?\b(?:month|mon|mo)-1)")
_DIMENSIONLESS = ("-", "(-)", "none", "unitless", "dimensionless", "fraction")


def _parse(text: str) -> Unit:
    with suppress_errors():
        unit = Unit(text)
    if unit.is_unknown() or unit.is_no_unit() or unit.is_time_reference():
        raise ValueError(text)
    return unit


def _tidy(units: str) -> str:
    """Spell for UDUNITS, in which ``a`` is an area and ``C`` a charge."""
    text = re.sub(r"[${}^]|\*\*", "", units.translate(_SUPERSCRIPTS)).strip()
    text = re.sub(r"\s+", " ", text).replace(" per ", "/")
    if text.lower() in _DIMENSIONLESS:
        return "1"
    if re.fullmatch(r"(°|deg(rees?)?[ _]?)?C(elsius)?", text):
        return "degC"
    return re.sub(r"\b(a|y)(?=-1)|(?<=/)(a|y)\b", "yr", text)


def _scaled(field: Field, factors: Floats | float, units: str) -> Field:
    def read(start: int, stop: int) -> Floats:
        rows = factors if isinstance(factors, float) else factors[start:stop, None]
        return field.read(start, stop) * rows

    return attrs.evolve(field, units=units, read=read)


def standardise(field: Field, substance: str = "") -> Field:
    """The field in units that UDUNITS reads, with masses as those of ``substance``."""
    text, stated = _tidy(field.units), field.units
    named = _SUBSTANCE.search(text)
    if named:
        text = _SUBSTANCE.sub(r"\1 ", text).replace(" /", "/").strip()
        if substance and named[2] != substance and not named[1].endswith("mol"):
            field = _scaled(field, _MOLAR_MASSES[substance] / _MOLAR_MASSES[named[2]], text)
    if _PER_MONTH.search(text):
        days: Floats | float = 365.25 / 12
        if field.time is not None and field.time.step < 32 * 86400:
            months, calendar = field.time.months, field.time.calendar
            days = (month_starts(months + 1, calendar) - month_starts(months, calendar)) / 86400
        text = f"({_PER_MONTH.sub('', text).strip()}) d-1"
        field = _scaled(field, 1 / days, text)
    try:
        _parse(text)
    except ValueError:
        problem = f"the units {stated!r}, which are not known" if stated else "no units"
        raise ScoringError(
            f"{field.label} has {problem}. State them, as in 'g m-2 d-1', with --units for a"
            " reference or --model-units for a model."
        ) from None
    return attrs.evolve(field, units=text)


def convert(field: Field, units: str, substance: str = "") -> Field:
    """A field in other units. Moles of ``substance`` and depths of water are masses."""
    try:
        source, target = _parse(field.units), _parse(_SUBSTANCE.sub(r"\1 ", _tidy(units)))
    except ValueError:
        raise ScoringError(f"The units {units!r} are not known.") from None
    bridges = [f"{_MOLAR_MASSES[substance]} g mol-1"] if substance else []
    if substance in ("", "H2O"):
        bridges.append("1000 kg m-3")
    readings = [source]
    for bridge in map(Unit, bridges):
        readings += [source * bridge, source / bridge]
    # UDUNITS would also convert a unit to its reciprocal.
    alike = [r for r in readings if r.is_convertible(target) and (r / target).is_dimensionless()]
    if not alike:
        raise ScoringError(
            f"{field.label} is in {field.units}, which cannot be converted to {units}."
        )
    offset = float(alike[0].convert(0.0, target))
    scale = (
        (float(alike[0].convert(1e6, target)) - offset) / 1e6
        if offset
        else float(alike[0].convert(1.0, target))
    )
    if scale == 1 and offset == 0:
        return attrs.evolve(field, units=units)
    return attrs.evolve(
        field, units=units, read=lambda start, stop: field.read(start, stop) * scale + offset
    )


def as_rate(field: Field) -> Field:
    """Amounts in each interval, spread over it."""
    if field.time is None:
        raise ScoringError(f"{field.label} is an amount, in {field.units}, over an unknown time.")
    return _scaled(field, 1 / field.time.lengths, f"({field.units}) s-1")


def total_units(units: str, substance: str) -> tuple[float, str] | None:
    """The factor and the units for an integral over square metres, if it is a mass or its flux."""
    try:
        integral = _parse(units) * Unit("m2")
    except ValueError:
        return None
    if substance == "H2O":
        usual, readings = ("km3", "km3 yr-1"), [integral, integral / Unit("1000 kg m-3")]
    else:
        usual, readings = ("Tg", "Tg yr-1") if substance == "CH4" else ("Pg", "Pg yr-1"), [integral]
    for reading in readings:
        for name in usual:
            if reading.is_convertible(Unit(name)):
                return float(reading.convert(1.0, Unit(name))), name
    return None
