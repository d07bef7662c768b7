from ent.plugin import Kernel

ROW_TERMS: int

class NoahMP(Kernel): ...
