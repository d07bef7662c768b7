"""From a preset and the user's choices to one scheme a process."""

import difflib
import inspect
from collections.abc import Mapping

from ent.errors import ConfigurationError, PluginError
from ent.plugin.registry import Registry
from ent.plugin.scheme import Preset, Scheme

Choice = str | type[Scheme] | None
# A new process whose name is this close to a known one is taken for a slip of the keyboard.
_TYPO_SIMILARITY = 0.85
_CALLED = ("step", "prepare", "initialise", "equilibrate", "restructure")


def _check_does_something(scheme: type[Scheme]) -> None:
    """Refuse a scheme whose only methods are ones that the engine never calls."""
    if scheme.kernel is None and not any(map(scheme.defines, _CALLED)):
        for name, member in vars(scheme).items():
            if inspect.isfunction(member) and name[0] != "_":
                raise PluginError(
                    f"Scheme {scheme.label()} would do nothing: {name!r} is never called. Name it"
                    f" one of: {', '.join(_CALLED)}."
                )


def choose_schemes(
    registry: Registry, preset: Preset, choices: Mapping[str, Choice]
) -> dict[str, type[Scheme]]:
    """The user's choice, or else the preset's, or else the default. None turns a process off."""
    if not (isinstance(choices, Mapping) and all(isinstance(key, str) for key in choices)):
        raise ConfigurationError(f"schemes must map each process to a scheme, not be {choices!r}.")
    defaults = (
        {} if preset.alone else {name: each.default for name, each in registry.processes.items()}
    )
    wanted: dict[str, Choice] = {**defaults, **preset.schemes, **choices}
    known = {*registry.processes, *registry.schemes}
    chosen = {}
    for process, choice in sorted(wanted.items()):
        is_class = isinstance(choice, type) and issubclass(choice, Scheme)
        if process not in known and (
            not is_class or difflib.get_close_matches(process, known, cutoff=_TYPO_SIMILARITY)
        ):
            raise registry.unknown("process", process, known)
        if isinstance(choice, str):
            chosen[process] = registry.scheme(process, choice)
        elif isinstance(choice, type) and issubclass(choice, Scheme):
            if choice.process != process or not choice.name:
                raise PluginError(
                    f"{choice.__name__} cannot serve {process!r}: its class line must say "
                    f"process={process!r} and give a name=."
                )
            _check_does_something(choice)
            chosen[process] = choice
        elif choice is not None:
            raise ConfigurationError(
                f"The scheme for {process!r} must be a name or a Scheme class, not {choice!r}."
            )
    names = {process: scheme.name for process, scheme in chosen.items()}
    for scheme in chosen.values():
        if reason := scheme.refuses(names):
            raise PluginError(f"{scheme.label()} cannot run with these schemes: {reason}")
    return chosen
