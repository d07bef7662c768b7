"""The plant type of a species, from its genus or its English name.

The table is model-labelled from leaf habit and shade tolerance. As in Kim et al. (2015), red oak
and red maple are early-successional, and sugar maple late.
"""

from collections.abc import Mapping

from ent.ecosystem.pft import PFT
from ent.errors import ConfigurationError, unknown
from ent.stands.plant_types import by_plain_name
from ent.text import simplify

_LATIN = {
    "evergreen_broadleaf_early": """
        arbutus cecropia corymbia eucalyptus macaranga melaleuca ochroma""",
    "evergreen_broadleaf_late": """
        buxus castanopsis cinnamomum eschweilera ilex kalmia laurus lithocarpus notholithocarpus
        olea persea phillyrea rhododendron shorea umbellularia magnolia_grandiflora
        prunus_laurocerasus quercus_agrifolia quercus_chrysolepis quercus_coccifera quercus_glauca
        quercus_ilex quercus_rotundifolia quercus_suber quercus_virginiana quercus_wislizeni""",
    "evergreen_needleleaf_early": "callitris cedrus cupressus juniperus pinus pseudotsuga",
    "evergreen_needleleaf_late": """
        abies calocedrus chamaecyparis cryptomeria picea podocarpus sequoia sequoiadendron taxus
        thuja tsuga""",
    "cold_broadleaf_early": """
        ailanthus alnus amelanchier betula carya castanea celtis crataegus fraxinus gleditsia
        juglans liquidambar liriodendron malus platanus populus prunus quercus robinia salix
        sassafras sorbus ulmus acer_negundo acer_rubrum acer_saccharinum ilex_verticillata""",
    "cold_broadleaf_late": """
        acer aesculus asimina carpinus cercis cornus corylus fagus hamamelis lindera nyssa ostrya
        oxydendrum tilia viburnum""",
    "drought_broadleaf": """
        adansonia brachystegia bursera ceiba colophospermum combretum prosopis senegalia tectona
        vachellia quercus_douglasii""",
    "deciduous_needleleaf": "larix metasequoia taxodium",
}
_ENGLISH = {
    "evergreen_broadleaf_late": "holly olive cork_oak evergreen_oak holm_oak live_oak",
    "evergreen_needleleaf_early": "juniper pine douglas_fir",
    "evergreen_needleleaf_late": "fir hemlock redwood spruce yew",
    "cold_broadleaf_early": """
        alder ash aspen birch cherry chestnut cottonwood elm hickory oak poplar rowan sweetgum
        walnut willow red_maple silver_maple""",
    "cold_broadleaf_late": "basswood beech dogwood hazel hornbeam linden maple",
    "drought_broadleaf": "teak blue_oak",
    "deciduous_needleleaf": "larch tamarack",
}


def _by_name(table: Mapping[str, str]) -> dict[str, str]:
    return {name: pft for pft, names in table.items() for name in names.split()}


_BY_LATIN, _BY_ENGLISH = _by_name(_LATIN), _by_name(_ENGLISH)


class Species:
    """Finds plant types: the user's own and ``assigned`` ones first, by species and then genus."""

    def __init__(
        self, own: Mapping[str, PFT] | None, assigned: Mapping[str, str | PFT] | None = None
    ) -> None:
        self._types = by_plain_name(own)
        self._assigned = {
            simplify(name): self.plant_type(pft) for name, pft in (assigned or {}).items()
        }

    def plant_type(self, name: str | PFT) -> PFT:
        """A type by its own name."""
        if isinstance(name, PFT):
            return name
        if simplify(str(name)) not in self._types:
            raise ConfigurationError(unknown("plant type", name, self._types))
        return self._types[simplify(name)]

    def find(self, name: str) -> PFT:
        """The type of a species, a genus or a type."""
        plain = simplify(name)
        words = plain.split("_")
        binomial, genus = "_".join(words[:2]), words[0]
        for key in (plain, binomial):
            if found := self._assigned.get(key) or self._types.get(key):
                return found
        # A misspelt type, such as "shrub arid", must not pass for the one that it begins with.
        found = self._assigned.get(genus) or self._types.get(genus)
        if found and (genus in self._assigned or found.parents):
            return found
        built_in = (
            _BY_LATIN.get(binomial)
            or _BY_LATIN.get(genus)
            or _BY_ENGLISH.get("_".join(words[-2:]))
            or _BY_ENGLISH.get(words[-1])
        )
        if built_in:
            return self._types[built_in]
        known = (*self._types, *self._assigned, *_BY_LATIN, *_BY_ENGLISH)
        raise ConfigurationError(unknown("species or plant type", name, known))
