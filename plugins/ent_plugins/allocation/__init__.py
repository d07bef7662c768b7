"""Growth and litter: from labile carbon and leaf display to pools and leaf area."""

from ent.plugin import Process

PROCESS = Process(
    "allocation", __doc__, owes=("leaf_area_index", "full_leaf_area_index"), default="triffid"
)
