import pytest

from ent.plugin.registry import registry

# The loam of Noah-MP's table, for which the worked values were calculated.
LOAM = {
    "soil_porosity": 0.439,
    "soil_field_capacity": 0.329,
    "soil_wilting_point": 0.066,
    "soil_retention_exponent": 5.25,
    "soil_air_entry_suction": 0.355,
    "soil_saturated_conductivity": 3.38e-6,
}


@pytest.fixture
def loam():
    """The properties of loam that a scheme reads."""

    def inputs_of(process, scheme="noah_mp"):
        names = {each.name for each in registry().scheme(process, scheme).accesses().values()}
        return {name: value for name, value in LOAM.items() if name in names}

    return inputs_of
