import importlib.metadata
import types

import pytest

import ent
from ent.plugin import Scheme, hookimpl
from ent.plugin.registry import Registry


def plugin(**hooks):
    return types.SimpleNamespace(**{name: hookimpl(hook) for name, hook in hooks.items()})


class First(Scheme, process="probe", name="same"):
    pass


class Second(Scheme, process="probe", name="same"):
    pass


def test_schemes_lists_each_process():
    assert {"ball_berry", "medlyn"} <= set(ent.schemes()["photosynthesis"])


@pytest.mark.parametrize("order", [(First, Second), (Second, First)])
def test_two_schemes_of_one_name_are_both_named_in_any_order(order):
    registry = Registry()
    for scheme in order:
        registry.add(plugin(ent_schemes=(lambda found: lambda: [found])(scheme)), scheme.__name__)
    with pytest.raises(ent.PluginError, match=r"First and .*Second"):
        registry.scheme("probe", "same")


@pytest.mark.parametrize(
    ("hooks", "message"),
    [
        ({"ent_shemes": lambda: []}, "Did you mean 'ent_schemes'"),
        ({"ent_schemes": lambda dt=1800: []}, r"takes no arguments, but has \['dt'\]"),
        ({"ent_schemes": lambda: [int]}, "cannot offer"),
        ({"ent_pfts": lambda: [ent.pfts()["enf"].derive("dbf")]}, "offers 'dbf', which exists"),
        ({}, "no function marked"),
    ],
)
def test_faulty_hooks_are_refused(hooks, message):
    with pytest.raises(ent.PluginError, match=message):
        Registry().add(plugin(**hooks), "faulty")


def test_a_broken_entry_point_is_named_and_the_rest_work(tmp_path, monkeypatch):
    (tmp_path / "aaa_broken.py").write_text("raise RuntimeError('no licence server')")
    monkeypatch.syspath_prepend(tmp_path)
    installed = list(importlib.metadata.entry_points(group="ent"))
    broken = importlib.metadata.EntryPoint("aaa", "aaa_broken", "ent")
    monkeypatch.setattr(importlib.metadata, "entry_points", lambda group: [broken, *installed])
    registry = Registry()
    with pytest.warns(ent.EntWarning, match="'aaa' is broken.*no licence server"):
        registry.load_entry_points()
    assert registry.scheme("photosynthesis", "medlyn").name == "medlyn"
    with pytest.raises(ent.ConfigurationError, match="'aaa' failed to load"):
        registry.scheme("photosynthesis", "aaa")
