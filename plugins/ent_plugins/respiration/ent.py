"""Plant respiration by tissue, with acclimation."""

from ent.plugin import Scheme, applies, parameter, reads, state, trait, updates, writes
from ent_plugins._ent_types import CODE, by_ent_type
from ent_plugins.respiration import _ent

# fmt: off
_SCALE = by_ent_type(.5, .5, 1.2, 1.2, 1.2, .6, .5, .9, .6, .6, 1.2, .6, 1.2, .6, .6, .6, .9)
_LEAF_NITROGEN = by_ent_type(
    2.7, 2.5, 1.8, 1.8, 1.07, 1.25, 1.07, 1.2, 1.6, 2.38, 2.46, 2.1, 2.46, 2.46, 2.5, 2.5, 3.1
)
# fmt: on


class Ent(Scheme, process="respiration", name="ent"):
    """Maintenance, tissue-building and activity respiration (Kim et al. 2015, Sect. 2.2).

    Leaves respire in the dark. Sapwood and fine roots respire by their nitrogen, with the
    temperature response of Lloyd & Taylor (1994) about their ten-day mean temperature. A kilogram
    of carbon at C:N 330, r = 0.6 and 20 °C, used to 15 °C, gives off 0.1186 µmol s-1.
    Activity tops up the cost of building tissue to g (GPP − maintenance), and both are reported
    as growth respiration. A plant respires no more than its labile pool can pay for.
    """

    kernel = _ent.Ent

    maintenance_scale = parameter(
        _SCALE, bounds=(0, 5), source=CODE, doc="r, on sapwood and fine-root respiration"
    )
    leaf_nitrogen = parameter(
        _LEAF_NITROGEN,
        units="g m-2",
        bounds=(0.2, 10),
        source=CODE,
        doc="per leaf area; fine roots have the C:N of leaves",
    )
    sapwood_cn = parameter(
        330.0,
        bounds=(30, 1000),
        by="pft",
        source=f"{CODE}, 2013",
        doc="carbon over nitrogen in sapwood",
    )
    activity_cost = parameter(
        lambda pft: 0.40 if pft.woody else 0.28, bounds=(0, 0.6), source=CODE, doc="g"
    )
    specific_leaf_area = trait("specific_leaf_area")

    gpp = applies("gross_primary_production")
    dark_respiration = reads("canopy_dark_respiration")
    leaf_temperature = reads("leaf_temperature")
    soil_temperature = reads("topsoil_temperature", lagged=True)
    air_yesterday = reads("air_temperature_daily")
    soil_yesterday = reads("topsoil_temperature_daily")
    frost_factor = reads("frost_factor", optional=True)
    sapwood = reads("sapwood_carbon", lagged=True)
    fine_root = reads("fine_root_carbon", lagged=True)
    building = reads("building_respiration", optional=True)
    withheld = reads("withheld_carbon", optional=True)
    labile = updates("labile_carbon")
    maintenance = writes("maintenance_respiration")
    growth = writes("growth_respiration")
    activity = writes(
        "activity_respiration",
        units="kg m-2 s-1",
        dims="cohort",
        basis="ground",
        long_name="part of growth respiration that builds no tissue",
    )

    usual_air = state(units="K", long_name="ten-day mean air temperature")
    usual_soil = state(units="K", long_name="ten-day mean soil temperature")
