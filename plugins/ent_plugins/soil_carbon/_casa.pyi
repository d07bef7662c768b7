import numpy as np

from ent.plugin import Kernel

class Casa(Kernel): ...

def transfer_matrices(lignin: np.ndarray, sand: np.ndarray, clay: np.ndarray) -> np.ndarray: ...
