"""Every pair of built-in schemes runs together, in a few sets that cover them all."""

import functools
import itertools

import numpy as np
import pytest

import ent
from ent.engine.assembly import Assembly
from ent.engine.selection import choose_schemes
from ent.plugin import Preset
from ent.plugin.registry import registry
from ent.testing import hardship
from ent.testing.trials import Setting

SCHEMES = ent.schemes()
# The pairs that have no meaning, and words of the reason that users are given.
REFUSED = {
    (("allocation", "prescribed"), ("demography", "ed")): "fixes the structure",
    (("allocation", "triffid"), ("demography", "ed")): "has no stems to count",
    (("demography", "ed"), ("land_use", "prescribed")): "merges the patches",
}


@functools.cache
def _refusal(choices):
    try:
        Assembly(registry(), choose_schemes(registry(), Preset("", alone=True), dict(choices)))
    except ent.PluginError as error:
        return str(error)
    return None


def refusal(choices):
    return _refusal(tuple(sorted(choices.items())))


def pairs_in(choices):
    return set(itertools.combinations(sorted(choices.items()), 2))


def preset(name):
    chosen = choose_schemes(registry(), registry().preset(name), {})
    return {process: scheme.name for process, scheme in chosen.items()}


def smallest_set_with(pair):
    """The default preset, but for what the pair needs."""
    choices = preset("default") | dict(pair)
    if choices.get("demography") == "ed" and "allocation" not in dict(pair):
        choices["allocation"] = "ed"
    return choices


def covering_sets():
    labels = [(process, name) for process, names in SCHEMES.items() for name in names]
    wanted = {pair for pair in itertools.combinations(labels, 2) if pair[0][0] != pair[1][0]}
    wanted -= REFUSED.keys()
    while wanted:
        pair = min(wanted)
        choices = smallest_set_with(pair)
        for process in sorted(choices.keys() - dict(pair).keys()):
            options = [choices | {process: name} for name in SCHEMES[process]]
            options.sort(key=lambda each: -len(pairs_in(each) & wanted))
            choices = next(each for each in options if each == choices or not refusal(each))
        wanted -= pairs_in(choices)
        yield pair, choices


def test_every_other_pair_runs_with_closed_budgets():
    faults = []
    for pair, choices in covering_sets():
        setting = Setting("default", tuple(itertools.starmap(registry().scheme, choices.items())))
        try:
            model = setting.model(hardship.small_stand())
            model.run(setting.forcing(hardship.days(363, 4)), [])
            summer = model.run(setting.forcing(hardship.days(545, 4)))
        except ent.EntError as error:
            faults.append(f"{pair}: {error}")
        else:
            assert summer["gpp"].max() > 0, choices
            assert all(np.isfinite(each).all() for each in summer.values()), choices
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize(("pair", "reason"), REFUSED.items(), ids=str)
def test_a_pair_with_no_meaning_is_refused_with_its_reason(pair, reason):
    with pytest.raises(ent.PluginError, match=reason):
        ent.Model(hardship.small_stand(), schemes=smallest_set_with(pair))
