"""How a plug-in teaches Ent a format of forcing or observations."""

import abc
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr


class Reader(abc.ABC):
    """A format. Offer an instance from the ``ent_readers`` hook.

    Readers are tried before the built-in formats. What they give then takes the same path as any
    file: names, units, clock, checks and gaps.
    """

    @property
    def name(self) -> str:
        """What ``ent inspect`` calls the format. A subclass may simply assign it."""
        return type(self).__name__

    @abc.abstractmethod
    def read(self, path: Path) -> "pd.DataFrame | xr.Dataset | None":
        """The file's content, or None at once if it is of another format.

        Give units in a variable's attributes, or in a column's name, as in ``tas (degC)``. The
        ``attrs`` may hold ``stamp``, ``clock``, ``utc_offset``, ``lat``, ``lon``, ``elevation``,
        ``igbp``, ``canopy_height``, ``reference_height`` and ``site_name``.
        """
