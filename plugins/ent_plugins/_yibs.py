"""The shape of YIBs' parameter tables, and their sources."""

PAPER = "Yue & Unger 2015"
CODE = "YIBs 1.0 site model (Yue & Unger 2015)"

TYPES = ("tundra", "c3_grass", "c4_grass", "shrub", "dbf", "enf", "ebf", "c3_crop", "c4_crop")


def by_type(*values: float) -> dict[str, float]:
    """A table from one value for each of ``TYPES``."""
    return dict(zip(TYPES, values, strict=True))


def by_class(
    broadleaf: float, needleleaf: float, c3: float, c4: float, shrub: float
) -> dict[str, float]:
    """A table from one value for each of TRIFFID's five classes."""
    return by_type(shrub, c3, c4, shrub, broadleaf, needleleaf, broadleaf, c3, c4)
