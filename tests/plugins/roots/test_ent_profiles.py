import numpy as np

import ent
from ent.testing import Rig
from helpers import stand

# Kim et al. (2015), Table A1, in the order of the catalogue. Both herb crops are its column 15.
PROFILES = [(1.1, 0.4)] * 2 + [(0.25, 2)] * 6 + [(0.8, 0.4)] * 2 + [(0.9, 0.9)] * 6 + [(0.25, 2)]


def test_ents_types_have_the_roots_of_its_paper():
    cohorts = [ent.Cohort(name) for name in list(ent.pfts())[9:26]]
    rig = Rig("roots.power_law", site=stand(*cohorts))
    above_40_cm = rig["root_fraction"][:, :2].sum(axis=1)
    np.testing.assert_allclose(above_40_cm, [a * 0.4**b for a, b in PROFILES])
