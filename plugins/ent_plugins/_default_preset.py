"""The parameters of the ``default`` preset. None belongs to a site."""

_PHOTOSYNTHESIS = "photosynthesis.medlyn"
_CROPS = ("c3_crop", "c4_crop")

# Set from the literature, where too few towers could say.
CHOSEN: dict[str, float | str] = {
    # Kattge et al. (2009) give C3 crops twice the capacity of trees.
    f"{_PHOTOSYNTHESIS}.vcmax25.c3_crop": 100,
    f"{_PHOTOSYNTHESIS}.vcmax25.c4_crop": 50,
    # Fertilised leaves come near the yields of Ehleringer & Pearcy (1983).
    f"{_PHOTOSYNTHESIS}.quantum_efficiency.c3_crop": 0.07,
    f"{_PHOTOSYNTHESIS}.quantum_efficiency.c4_crop": 0.06,
    f"{_PHOTOSYNTHESIS}.quantum_efficiency.c4_grass": 0.04,
    **{f"{_PHOTOSYNTHESIS}.curvature.c4_{kind}": 0.83 for kind in ("grass", "crop")},
    # Not knowing the crop or its dates, a long, gentle season errs least.
    "crop_calendar.climate.season_length": 180,
    "crop_calendar.climate.rise": 75,
    "crop_calendar.climate.fall": 55,
    **{f"allocation.triffid.greatest_size.{crop}": 4 for crop in _CROPS},
    **{f"leaf_capacity.acclimated.cold_soil_decline.{crop}": 0 for crop in _CROPS},
    **{f"phenology.site_limited.least_display.{crop}": 0.03 for crop in _CROPS},
    # Trees reach 4 m, with 55 % of their roots in the top metre and most of the rest in the next.
    **{f"roots.power_law.exponent.{tree}": 0.45 for tree in ("dbf", "enf", "ebf")},
    # Grasses have most of theirs in the top 40 cm (Jackson et al. 1996).
    **{f"roots.power_law.exponent.{grass}": 0.35 for grass in ("c3_grass", "c4_grass")},
    # Peat and permafrost stay cold long after the leaves are out.
    "phenology.site_limited.follows_soil": 0,
    # Above permafrost the roots are in thawed soil, and a wetland has more water than its rain.
    "water_stress.uptake.least_thawed": 0.3,
    "water_stress.uptake.peat_relief": 0.9,
    # The towers showed no gain from this factor.
    "leaf_capacity.acclimated.warmth_decline": 0,
    # Drought takes the leaves of grasses and shrubs in cool climates too.
    "phenology.site_limited.warm_site": 273,
    "soil_carbon.casa.temperature_response": "q10",
}

# From benchmarks/fit_default.py.
FITTED: dict[str, float] = {
    "photosynthesis.medlyn.vcmax25.dbf": 64.3,
    "photosynthesis.medlyn.vcmax25.enf": 49.9,
    "photosynthesis.medlyn.vcmax25.ebf": 28,
    "photosynthesis.medlyn.vcmax25.c3_grass": 60.25,
    "photosynthesis.medlyn.vcmax25.shrub": 41.23,
    "photosynthesis.medlyn.vcmax25.tundra": 41.23,
    "photosynthesis.medlyn.quantum_efficiency": 0.05,
    "photosynthesis.medlyn.curvature": 0.8802,
    "photosynthesis.medlyn.slope.dbf": 4.017,
    "photosynthesis.medlyn.slope.enf": 2.005,
    "photosynthesis.medlyn.slope.ebf": 5.407,
    "photosynthesis.medlyn.slope.c3_grass": 4.894,
    "photosynthesis.medlyn.slope.shrub": 4.894,
    "photosynthesis.medlyn.slope.tundra": 4.894,
    "leaf_capacity.acclimated.photoperiod_exponent": 2.219,
    "leaf_capacity.acclimated.photoperiod_exponent.enf": 0.5782,
    "leaf_capacity.acclimated.photoperiod_exponent.ebf": 0.5782,
    "leaf_capacity.acclimated.photoperiod_exponent.shrub": 0.5782,
    "phenology.site_limited.stunting.dbf": 0.5605,
    "phenology.site_limited.stunting.enf": 0.5605,
    "phenology.site_limited.stunting.ebf": 0.5605,
    "roots.power_law.scale.c3_grass": 0.959,
    "roots.power_law.scale.c4_grass": 0.959,
    "leaf_capacity.acclimated.warmth_decline": 0.0,
    "leaf_capacity.acclimated.cold_soil_decline": 0.009609,
    "leaf_capacity.acclimated.peat_decline": 0.5519,
    "leaf_capacity.acclimated.drought_decline": 0.357,
    "frost_hardening.yibs.slope": 0.06878,
    "frost_hardening.yibs.threshold": 268.4,
    "water_stress.uptake.critical": 0.9293,
    "roots.power_law.scale.dbf": 0.6154,
    "roots.power_law.scale.enf": 0.6154,
    "roots.power_law.scale.ebf": 0.6517,
    "phenology.site_limited.enough.dbf": 0.5404,
    "phenology.site_limited.enough.enf": 0.5404,
    "phenology.site_limited.enough.ebf": 0.5404,
    "phenology.site_limited.enough.c3_grass": 1.123,
    "phenology.site_limited.enough.c4_grass": 1.123,
    "phenology.site_limited.enough.shrub": 1.123,
    "phenology.site_limited.enough.tundra": 1.123,
    "phenology.site_limited.growing_length.dbf": 420.0,
    "phenology.site_limited.growing_length.c3_grass": 315.6,
    "phenology.site_limited.growing_length.c4_grass": 315.6,
    "phenology.site_limited.autumn_base.c3_grass": 284.0,
    "phenology.site_limited.autumn_base.c4_grass": 284.0,
    "phenology.site_limited.moist_stress.c3_grass": 0.8786,
    "phenology.site_limited.moist_stress.c4_grass": 0.8786,
    "phenology.site_limited.moist_stress.shrub": 0.8786,
    "phenology.site_limited.moist_stress.tundra": 0.8786,
    "phenology.site_limited.least_display.shrub": 0.2205,
    "respiration.substrate.share": 0.3895,
    "respiration.substrate.delay": 999900.0,
    "soil_carbon.casa.q10": 1.571,
    "soil_carbon.casa.unfrozen_share": 0.7131,
    "surface_energy.noah_mp.stand_heat_capacity": 2138.0,
    "surface_energy.noah_mp.litter_resistance": 190.2,
    "surface_energy.noah_mp.dry_layer": 0.1026,
    "interception.noah_mp.capacity": 0.1054,
}

PARAMETERS = CHOSEN | FITTED
