"""The one catalogue of plant types: Ent's 17 (Kim et al. 2015) and YIBs' 9 (Yue & Unger 2015)."""

from collections.abc import Callable, Mapping
from typing import Any

import attrs

from ent.ecosystem.pft import PFT
from ent.errors import ConfigurationError, unknown

# ruff: noqa: E501
# fmt: off
# name: long name, nearest YIBs type, form, leaf, habit
_ENT_KINDS: dict[str, tuple[Any, ...]] = {
    "evergreen_broadleaf_early":  ("early-successional evergreen broadleaf", "ebf", "tree", "broad", "evergreen"),
    "evergreen_broadleaf_late":   ("late-successional evergreen broadleaf", "ebf", "tree", "broad", "evergreen"),
    "evergreen_needleleaf_early": ("early-successional evergreen needleleaf", "enf", "tree", "needle", "evergreen"),
    "evergreen_needleleaf_late":  ("late-successional evergreen needleleaf", "enf", "tree", "needle", "evergreen"),
    "cold_broadleaf_early":       ("early-successional cold-deciduous broadleaf", "dbf", "tree", "broad", "cold"),
    "cold_broadleaf_late":        ("late-successional cold-deciduous broadleaf", "dbf", "tree", "broad", "cold"),
    "drought_broadleaf":          ("drought-deciduous broadleaf", "dbf", "tree", "broad", "drought"),
    "deciduous_needleleaf":       ("deciduous needleleaf", "dbf", "tree", "needle", "cold"),
    "cold_shrub":                 ("cold-adapted shrub", "tundra", "shrub", "broad", "cold_or_drought"),
    "arid_shrub":                 ("arid-adapted shrub", "shrub", "shrub", "broad", "cold_or_drought"),
    "c3_perennial_grass":         ("C3 perennial grass", "c3_grass", "herb", "grass", "cold_or_drought"),
    "c4_perennial_grass":         ("C4 grass", "c4_grass", "herb", "grass", "cold_or_drought"),
    "c3_annual_grass":            ("C3 annual grass", "c3_grass", "herb", "grass", "annual"),
    "arctic_grass":               ("arctic C3 grass", "c3_grass", "herb", "grass", "cold_or_drought"),
    "c3_herb_crop":               ("C3 herbaceous crop", "c3_crop", "herb", "grass", "cold_or_drought"),
    "c4_herb_crop":               ("C4 herbaceous crop", "c4_crop", "herb", "grass", "cold_or_drought"),
    "woody_crop":                 ("broadleaf woody crop", "dbf", "tree", "broad", "cold_or_drought"),
}

_TRAITS = (
    "specific_leaf_area", "leaf_longevity", "coarse_root_ratio", "foliage_scale",
    "foliage_exponent", "wood_scale", "wood_exponent", "height_range", "height_rate",
    "height_offset", "typical_height", "typical_leaf_area_index",
)
# The global parameter set of Ent in GISS ModelE. It has no C3 crop, which takes the C4 crop's.
# The arid shrub's typical height is lowered from 5 m to one that its allometry can reach.
_ENT_TRAITS = {
    "evergreen_broadleaf_early":  (8.8,  1.8, .075, .0347, 1.560, .0816, 2.306,  34.62, .0232, 1.3, 27,   6),
    "evergreen_broadleaf_late":   (9.7,  3,   .075, .0395, 1.560, .1017, 2.306,  55,    .016,  0,   27,   6),
    "evergreen_needleleaf_early": (9.5,  5,   .184, .024,  1.899, .147,  2.238,  27.14, .0388, 1.3, 17.9, 8),
    "evergreen_needleleaf_late":  (19.5, 5,   .184, .045,  1.683, .1617, 2.1536, 39.9,  .0445, 0,   17.9, 8),
    "cold_broadleaf_early":       (34.5, 1.2, .093, .024,  1.860, .148,  2.411,  25.18, .0496, 1.3, 16.8, 6),
    "cold_broadleaf_late":        (34,   1.2, .093, .017,  1.731, .235,  2.252,  36.8,  .054,  0,   16.8, 6),
    "drought_broadleaf":          (29,   1.2, .153, .0296, 1.560, .0621, 2.306,  27,    .0232, 0,   11.3, 4),
    "deciduous_needleleaf":       (24.7, 1.8, .2,   .024,  1.899, .147,  2.238,  34,    .0388, 1.3, 15.1, 6),
    "cold_shrub":                 (10,   2.8, 1.4,  .08,   1,     1e-5,  1,      .78,   .75,   0,   .1,   1.5),
    "arid_shrub":                 (14.6, 1,   .32,  .08,   1,     1e-5,  1,      4,     .75,   0,   3.9,  2.5),
    "c3_perennial_grass":         (22,   1.5, 0,    .21,   1.2,   0,     1,      0,     0,     0,   1.5,  2),
    "c4_perennial_grass":         (22,   1.5, 0,    .21,   1,     0,     1,      0,     0,     0,   1.5,  2),
    "c3_annual_grass":            (22,   1.5, 0,    .21,   1.2,   0,     1,      0,     0,     0,   1.5,  2),
    "arctic_grass":               (20,   1.5, 0,    .21,   1.2,   0,     1,      0,     0,     0,   1.5,  2),
    "c3_herb_crop":               (15,   1.1, 0,    .21,   1.2,   0,     1,      0,     0,     0,   1.75, 4.5),
    "c4_herb_crop":               (15,   1.1, 0,    .21,   1.2,   0,     1,      0,     0,     0,   1.75, 4.5),
    "woody_crop":                 (8.3,  1.2, .093, .017,  1.731, .235,  2.252,  33.8,  .045,  0,   7.1,  6),
}

# name: long name, the Ent type whose traits it takes, initial height in m (Table 1)
_YIBS_KINDS = {
    "tundra":   ("tundra", "cold_shrub", 1.0),
    "c3_grass": ("C3 grassland", "c3_perennial_grass", 0.8),
    "c4_grass": ("C4 grassland", "c4_perennial_grass", 1.3),
    "shrub":    ("shrubland", "arid_shrub", 1.0),
    "dbf":      ("deciduous broadleaf forest", "cold_broadleaf_late", 19.0),
    "enf":      ("evergreen needleleaf forest", "evergreen_needleleaf_late", 16.5),
    "ebf":      ("evergreen broadleaf forest", "evergreen_broadleaf_late", 19.0),
    "c3_crop":  ("C3 cropland", "c3_herb_crop", 0.8),
    "c4_crop":  ("C4 cropland", "c4_herb_crop", 1.3),
}
# fmt: on


def _built_in() -> dict[str, PFT]:
    ent_types = {}
    for name, (long_name, nearest, form, leaf, habit) in _ENT_KINDS.items():
        traits: dict[str, Any] = dict(zip(_TRAITS, _ENT_TRAITS[name], strict=True))
        ent_types[name] = PFT(
            name=name,
            long_name=long_name,
            nearest=nearest,
            form=form,
            leaf=leaf,
            habit=habit,
            c4=name.startswith("c4_"),
            crop=name.endswith("_crop"),
            **traits,
        )
    yibs_types = {
        name: attrs.evolve(
            ent_types[nearest],
            name=name,
            long_name=long_name,
            nearest=nearest,
            typical_height=height,
        )
        for name, (long_name, nearest, height) in _YIBS_KINDS.items()
    }
    return yibs_types | ent_types


BUILT_IN = _built_in()

# The plug-in registry lives in a higher layer, and adds itself here.
SOURCES: list[Callable[[], Mapping[str, PFT]]] = []


def pfts() -> dict[str, PFT]:
    """Every plant type, built in or from a plug-in, by name."""
    return BUILT_IN | {name: pft for source in SOURCES for name, pft in source().items()}


def find_pft(pft: "str | PFT") -> PFT:
    """Look a plant type up by name, in any letter case."""
    if isinstance(pft, PFT):
        return pft
    name = str(pft).strip().lower()
    if name in BUILT_IN:
        return BUILT_IN[name]
    known = {known_name.lower(): found for known_name, found in pfts().items()}
    if name not in known:
        raise ConfigurationError(unknown("plant type", pft, known))
    return known[name]
