from ent.plugin import Kernel

CANOPY_TERMS: int

class NoahMP(Kernel): ...
