"""The shape of Ent's parameter tables, and their sources."""

PAPER = "Kim et al. 2015"
CODE = "Ent in GISS ModelE"
ED = "Moorcroft et al. 2001"

# In the order of the paper's Table 1, each with the YIBs type that takes its values.
_TYPES = {
    "evergreen_broadleaf_early": None,
    "evergreen_broadleaf_late": "ebf",
    "evergreen_needleleaf_early": None,
    "evergreen_needleleaf_late": "enf",
    "cold_broadleaf_early": None,
    "cold_broadleaf_late": "dbf",
    "drought_broadleaf": None,
    "deciduous_needleleaf": None,
    "cold_shrub": "tundra",
    "arid_shrub": "shrub",
    "c3_perennial_grass": "c3_grass",
    "c4_perennial_grass": "c4_grass",
    "c3_annual_grass": None,
    "arctic_grass": None,
    "c3_herb_crop": "c3_crop",
    "c4_herb_crop": "c4_crop",
    "woody_crop": None,
}


def by_ent_type(*values: float) -> dict[str, float]:
    """A table for all 26 types, from one value for each of Ent's 17."""
    table = dict(zip(_TYPES, values, strict=True))
    return table | {other: table[name] for name, other in _TYPES.items() if other}
