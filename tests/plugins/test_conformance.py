"""Every built-in scheme passes the test that strangers' schemes inherit."""

import pytest

import ent
from ent.testing import Conformance

LABELS = [f"{process}.{name}" for process, names in ent.schemes().items() for name in names]
# What gives a scheme something to do, where the default preset does not.
COMPANY = {
    "fire_effects.li": {"fire": "imaple"},
    "demography.ed": {"allocation": "ed"},
}


class TestBuiltIn(Conformance):
    @pytest.fixture(autouse=True, params=LABELS)
    def _each_scheme(self, request):
        self.scheme, self.schemes = request.param, COMPANY.get(request.param, {})
