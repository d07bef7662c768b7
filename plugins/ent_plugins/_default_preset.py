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
    # Schaake's rate is for a grid cell's showers, and sheds too much of a site's own rain.
    "soil_water.noah_mp.infiltration_rate": 30,
    # Drought takes the leaves of grasses and shrubs in cool climates too.
    "phenology.site_limited.warm_site": 273,
    "soil_carbon.casa.temperature_response": "q10",
}

# From benchmarks/fit_default.py.
FITTED: dict[str, float] = {
    "photosynthesis.medlyn.vcmax25.dbf": 66.16,
    "photosynthesis.medlyn.vcmax25.enf": 54.16,
    "photosynthesis.medlyn.vcmax25.ebf": 28.0,
    "photosynthesis.medlyn.vcmax25.c3_grass": 79.14,
    "photosynthesis.medlyn.vcmax25.shrub": 49.54,
    "photosynthesis.medlyn.vcmax25.tundra": 49.54,
    "photosynthesis.medlyn.quantum_efficiency": 0.0563,
    "photosynthesis.medlyn.curvature": 0.8903,
    "photosynthesis.medlyn.slope.dbf": 3.591,
    "photosynthesis.medlyn.slope.enf": 2.004,
    "photosynthesis.medlyn.slope.ebf": 5.186,
    "photosynthesis.medlyn.slope.c3_grass": 3.776,
    "photosynthesis.medlyn.slope.shrub": 3.776,
    "photosynthesis.medlyn.slope.tundra": 3.776,
    "leaf_capacity.acclimated.photoperiod_exponent": 2.456,
    "leaf_capacity.acclimated.photoperiod_exponent.enf": 0.5317,
    "leaf_capacity.acclimated.photoperiod_exponent.ebf": 0.5317,
    "leaf_capacity.acclimated.photoperiod_exponent.shrub": 0.5317,
    "phenology.site_limited.stunting.dbf": 0.6556,
    "phenology.site_limited.stunting.enf": 0.6556,
    "phenology.site_limited.stunting.ebf": 0.6556,
    "roots.power_law.scale.c3_grass": 1.026,
    "roots.power_law.scale.c4_grass": 1.026,
    "leaf_capacity.acclimated.shade_decline": 0.1822,
    "leaf_capacity.acclimated.peat_decline": 0.7257,
    "leaf_capacity.acclimated.drought_decline": 0.4923,
    "frost_hardening.yibs.slope": 0.06742,
    "frost_hardening.yibs.threshold": 268.6,
    "frost_hardening.yibs.threshold.c3_grass": 265.3,
    "frost_hardening.yibs.threshold.c4_grass": 265.3,
    "leaf_capacity.acclimated.photoperiod_exponent.c3_grass": 1.445,
    "leaf_capacity.acclimated.photoperiod_exponent.c4_grass": 1.445,
    "phenology.site_limited.dry_stress.c3_grass": 0.5636,
    "phenology.site_limited.dry_stress.c4_grass": 0.5636,
    "phenology.site_limited.exponent.c3_grass": 0.7812,
    "phenology.site_limited.exponent.c4_grass": 0.7812,
    "phenology.site_limited.exponent.shrub": 0.7812,
    "phenology.site_limited.exponent.tundra": 0.7812,
    "water_stress.uptake.critical": 1.0,
    "roots.power_law.scale.dbf": 0.6227,
    "roots.power_law.scale.enf": 0.6227,
    "roots.power_law.scale.ebf": 0.6227,
    "phenology.site_limited.enough.dbf": 0.577,
    "phenology.site_limited.enough.enf": 0.577,
    "phenology.site_limited.enough.ebf": 0.577,
    "phenology.site_limited.enough.c3_grass": 1.075,
    "phenology.site_limited.enough.c4_grass": 1.075,
    "phenology.site_limited.enough.shrub": 1.075,
    "phenology.site_limited.enough.tundra": 1.075,
    "phenology.site_limited.growing_length.dbf": 469.4,
    "phenology.site_limited.growing_length.c3_grass": 189.9,
    "phenology.site_limited.growing_length.c4_grass": 189.9,
    "phenology.site_limited.autumn_base.c3_grass": 284.6,
    "phenology.site_limited.autumn_base.c4_grass": 284.6,
    "phenology.site_limited.moist_stress.c3_grass": 1.0,
    "phenology.site_limited.moist_stress.c4_grass": 1.0,
    "phenology.site_limited.moist_stress.shrub": 1.0,
    "phenology.site_limited.moist_stress.tundra": 1.0,
    "phenology.site_limited.least_display.shrub": 0.2174,
    "respiration.substrate.share": 0.4358,
    "respiration.substrate.delay": 943700.0,
    "soil_carbon.casa.q10": 1.523,
    "soil_carbon.casa.unfrozen_share": 0.7314,
    "surface_energy.noah_mp.stand_heat_capacity": 2099.0,
    "surface_energy.noah_mp.soil_albedo": 0.1328,
    "roughness.height.roughness_ratio.dbf": 0.03061,
    "roughness.height.roughness_ratio.enf": 0.03061,
    "roughness.height.roughness_ratio.ebf": 0.03061,
    "roughness.height.roughness_ratio.c3_grass": 0.06776,
    "roughness.height.roughness_ratio.c4_grass": 0.06776,
    "roughness.height.roughness_ratio.shrub": 0.06776,
    "roughness.height.roughness_ratio.tundra": 0.06776,
    "surface_energy.noah_mp.dry_layer": 0.1249,
}

PARAMETERS = CHOSEN | FITTED
