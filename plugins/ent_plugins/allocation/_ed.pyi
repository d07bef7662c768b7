from ent.plugin import Kernel

RESERVE_TO_GROW: float
LEAST_SIZE: float

class Ed(Kernel): ...
class Prescribed(Ed): ...
