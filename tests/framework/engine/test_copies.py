"""Python's own ways to copy a model, and the objects that it hands out."""

import copy
import pickle

import pytest

import ent
from helpers import assert_same_bits, mixed_stand, summer


def pickled(thing):
    return pickle.loads(pickle.dumps(thing))


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, pickled])
def test_a_copy_of_a_model_is_independent(duplicate):
    model = ent.Model(mixed_stand())
    duplicate(model).site.cohorts[0].pools.foliage = 0.0
    assert model.site.cohorts[0].pools.foliage > 0
    assert_same_bits(duplicate(model).run(summer(1)), model.run(summer(1)))


@pytest.mark.parametrize("duplicate", [copy.deepcopy, pickled])
def test_a_copy_of_a_models_site_is_a_snapshot(duplicate):
    model = ent.Model(mixed_stand())
    before = duplicate(model.site)
    carbon, water = before.cohorts[0].pools.total, before["soil_water"].sum()
    before.cohorts[0].height = 3.0
    assert model.site.cohorts[0].height > 20
    model.run(summer(2))
    assert before.cohorts[0].pools.total == carbon != model.site.cohorts[0].pools.total
    assert before["soil_water"].sum() == water != model.site["soil_water"].sum()
