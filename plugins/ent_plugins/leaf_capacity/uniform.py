"""The same capacity everywhere."""

from ent.plugin import Scheme, writes


class Uniform(Scheme, process="leaf_capacity", name="uniform"):
    """Every leaf has its plant type's capacity, as in YIBs and Ent."""

    capacity = writes("leaf_capacity")

    def prepare(self) -> None:
        self.capacity = 1.0
