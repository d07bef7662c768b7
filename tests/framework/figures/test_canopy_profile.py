import numpy as np
import pytest

import ent
from helpers import assert_same_state, mixed_stand, stand, summer


@pytest.mark.parametrize("scheme", ["spitters", "acts"])
def test_the_profile_holds_the_patchs_leaves_between_its_crowns_limits(scheme, tmp_path):
    model = ent.Model(mixed_stand(), schemes={"canopy_light": scheme})
    before = model.copy()
    leaves, light = ent.figures.canopy_profile(model, summer(1), tmp_path / "canopy.png").axes
    assert_same_state(model, before)
    assert (tmp_path / "canopy.png").stat().st_size > 5000

    density, edges, _ = leaves.patches[-1].get_data()
    lai = model.run(summer(1), "lai", by="patch")["lai"].isel(patch=0).mean().item() / 0.6
    assert (density * np.diff(edges)).sum() == pytest.approx(lai, rel=1e-6)
    tree, understorey = model.site.patches[0].cohorts
    assert edges[1:][density > 0].max() == pytest.approx(tree.height, abs=0.2)
    assert edges[:-1][density > 0].min() == pytest.approx(0.1 * understorey.height, abs=0.2)
    per_leaf = light.lines[0].get_xdata()
    assert (np.diff(per_leaf[np.isfinite(per_leaf)]) > -1e-6).all()  # brighter with height


@pytest.mark.parametrize(
    ("site", "options", "message"),
    [
        (stand(), {}, "bare"),
        (mixed_stand(), {"patch": 3}, "from 0 to 2"),
        (mixed_stand(), {"path": "canopy.csv"}, "png"),
    ],
)
def test_what_cannot_be_drawn_is_refused(site, options, message):
    with pytest.raises(ent.EntError, match=message):
        ent.figures.canopy_profile(ent.Model(site), summer(1), **options)
