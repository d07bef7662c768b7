from ent.plugin import Kernel

class Triffid(Kernel): ...

STEEPNESS: float
