"""Regions and the globe, on one machine or a Dask cluster. ``ent.grid(...)`` is ``run(...)``."""

import sys
import types

from ent.grid.maps import plot_maps
from ent.grid.results import failures, open_result
from ent.grid.running import cut_site, run
from ent.grid.sums import totals

__all__ = ["cut_site", "failures", "open_result", "plot_maps", "run", "totals"]


class _Callable(types.ModuleType):
    __call__ = staticmethod(run)


sys.modules[__name__].__class__ = _Callable
