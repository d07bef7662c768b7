"""The value that each parameter takes, for each site and plant type."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ent.ecosystem.pft import PFT
from ent.engine.assembly import Assembly
from ent.engine.state import State
from ent.errors import ConfigurationError, EntWarning, PluginError, unknown
from ent.plugin.declarations import Parameter
from ent.plugin.scheme import Scheme

Settings = Mapping[str, float | str]


def check_settings(
    assembly: Assembly, given: Mapping[str, Any], pfts: Iterable[PFT], warn: bool = True
) -> dict[str, float | str]:
    """Check addresses and values. Those of schemes that are not running draw a warning."""
    if not isinstance(given, Mapping):
        raise ConfigurationError(
            f"parameters must map 'process.scheme.parameter' to a value, not be {given!r}."
        )
    if not given:
        return {}
    installed = [
        each for schemes in assembly.registry.schemes.values() for each in schemes.values()
    ]
    schemes = {scheme.label(): scheme for scheme in (*installed, *assembly.schemes)}
    plant_types = {*assembly.registry.pfts, *(name for pft in pfts for name in pft.lineage)}
    checked = {}
    for address, value in given.items():
        process, scheme_name, name, pft = [*str(address).split(".", 3), "", "", ""][:4]
        scheme = schemes.get(f"{process}.{scheme_name}")
        if scheme is None or name not in scheme.parameters():
            near = schemes.values() if scheme is None else [scheme]
            raise ConfigurationError(
                unknown(
                    "parameter",
                    address,
                    (f"{each.label()}.{key}" for each in near for key in each.parameters()),
                )
            )
        parameter = scheme.parameters()[name]
        if pft and not parameter.by_pft:
            raise ConfigurationError(
                f"Parameter {scheme.label()}.{name} is the same for all plant types. Leave out"
                f" '.{pft}'."
            )
        if pft and pft not in plant_types:
            raise ConfigurationError(
                f"Parameter {address}: {unknown('plant type', pft, plant_types)}"
            )
        checked[address] = parameter.check(address, value)
        if warn and scheme not in assembly.schemes:
            warnings.warn(
                f"Parameter {address} has no effect: {scheme.label()} is not among the model's"
                " schemes.",
                EntWarning,
                stacklevel=4,
            )
    return checked


class Parameters:
    """Settings, from the strongest: the site's, the model's, the plant type's, the preset's.

    Within each, one for a plant type beats one for all. Last comes the scheme's default.
    """

    def __init__(self, model: Settings, preset: Settings) -> None:
        self.model = model
        self.preset = preset

    def value(
        self, address: str, parameter: Parameter, site: Settings, pft: PFT | None = None
    ) -> float | str:
        """One parameter's value."""
        default = parameter.default
        names = () if pft is None else pft.lineage
        if (
            pft is not None
            and isinstance(default, Mapping)
            and not any(name in default for name in names)
        ):
            names += (pft.nearest,)
        keys = [*(f"{address}.{name}" for name in names), address]
        for settings in (site, self.model, {} if pft is None else pft.parameters, self.preset):
            for key in keys if settings else ():
                if key in settings:
                    return settings[key]
        if isinstance(default, Mapping):
            for name in (*names, "default"):
                if name in default:
                    return default[name]
            raise PluginError(
                f"Parameter {address} has no value for the plant type {names[0]!r}. Set"
                f" {address}.{names[0]}."
            )
        return default(pft) if callable(default) else default  # type: ignore[arg-type]

    def array(self, address: str, parameter: Parameter, state: State) -> NDArray[np.float64]:
        """A parameter's values: one a cohort if it is by plant type, and else one a site."""
        layout = state.layout
        rows: Iterable[tuple[int, PFT | None]]
        if parameter.by_pft:
            rows = zip(layout.site_of_cohort.tolist(), layout.pfts, strict=True)
        else:
            rows = ((site, None) for site in range(layout.sites))
        known: dict[tuple[int, int], float] = {}
        values = []
        for site, pft in rows:
            settings = state.notes[site].parameters
            key = (site if settings else -1, id(pft))
            if key not in known:
                value = self.value(address, parameter, settings, pft)
                known[key] = parameter.choices.index(value) if isinstance(value, str) else value
            values.append(known[key])
        return np.array(values, dtype=np.float64)

    def in_use(
        self, schemes: Sequence[type[Scheme]], pfts: Iterable[PFT], site: Settings
    ) -> dict[str, float | str]:
        """Every value that the schemes get, by address."""
        present = {pft.name: pft for pft in pfts}
        values = {}
        for scheme in schemes:
            for name, parameter in scheme.parameters().items():
                address = f"{scheme.label()}.{name}"
                if parameter.by_pft:
                    for pft in present.values():
                        values[f"{address}.{pft.name}"] = self.value(address, parameter, site, pft)
                else:
                    values[address] = self.value(address, parameter, site)
        return {
            key: value if isinstance(value, str) else float(value) for key, value in values.items()
        }
