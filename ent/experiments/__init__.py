"""Experiments: one file or object, and the ways to run it. Each returns an xarray Dataset."""

from ent.experiments.attribution import attribute
from ent.experiments.calibration import calibrate, write_parameters
from ent.experiments.comparison import compare
from ent.experiments.experiment import Experiment
from ent.experiments.running import run
from ent.experiments.saving import save
from ent.experiments.uncertainty import ensemble, sensitivity

__all__ = [
    "Experiment",
    "attribute",
    "calibrate",
    "compare",
    "ensemble",
    "run",
    "save",
    "sensitivity",
    "write_parameters",
]
