"""A patch: ground whose cohorts compete for light, with its own litter and soil carbon."""

from collections.abc import Iterable
from typing import Any

import attrs

from ent.ecosystem.cohort import Cohort
from ent.ecosystem.record import Quantity, Record, as_dict, given_quantities, guarded
from ent.errors import ConfigurationError


def list_of(kind: type, given: Any) -> list[Any]:
    """Take one or several objects of a kind, and nothing else."""
    items = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    for item in items:
        if not isinstance(item, kind):
            raise ConfigurationError(f"Expected a list of {kind.__name__}, but got {item!r}.")
    return items


def _as_cohorts(given: Iterable[Cohort]) -> list[Cohort]:
    return list_of(Cohort, given)


@guarded
@attrs.define(slots=False, repr=False, eq=False)
class Patch(Record):
    """A share of a site's ``area``, and the cohorts on it. With none it is bare ground.

    ``age`` is in years since disturbance. ``values`` sets any other patch variable by name.
    """

    _area: float = 1.0
    cohorts: list[Cohort] = attrs.field(factory=list, converter=_as_cohorts)
    _age: float = attrs.field(default=0.0, kw_only=True)
    _values: dict[str, Any] = attrs.field(factory=dict, converter=as_dict, kw_only=True)

    area = Quantity("patch_area")
    age = Quantity("patch_age")

    @property
    def id(self) -> int | None:
        """Its number in results, once it is in a model."""
        return None if self._declarations is None else int(self["patch_id"])

    def _describe(self) -> dict[str, Any]:
        return given_quantities(self, "area", "age")

    def __repr__(self) -> str:
        return f"Patch(area={self.area:.4g}, cohorts={list(self.cohorts)})"
