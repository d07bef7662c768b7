from ent.plugin import Kernel

FLOW_TERMS: int

class NoahMP(Kernel): ...
