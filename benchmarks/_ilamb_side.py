"""ILAMB's side of ilamb.py. It imports nothing of Ent's, so it may run in another environment."""

import json
import sys
import time

import numpy as np
from ILAMB import ilamblib
from ILAMB.Variable import Variable
from netCDF4 import Dataset

NAMES = {
    "bias_score": "Bias Score",
    "rmse_score": "RMSE Score",
    "phase_score": "Seasonal Cycle Score",
    "iav_score": "Interannual Variability Score",
    "spatial_score": "Spatial Distribution Score",
}


def score(model: str, reference: str) -> dict[str, float]:
    """From two files to the scores, with no figures and nothing written to disk."""
    began = time.process_time()
    theirs, ours = (Variable(filename=path, variable_name="gpp") for path in (reference, model))
    theirs, ours = ilamblib.MakeComparable(theirs, ours, mask_ref=True, clip_ref=True)
    with Dataset("scores.nc", "w", diskless=True) as found:
        ilamblib.AnalysisMeanStateSpace(
            theirs,
            ours,
            dataset=found,
            plot_unit="g m-2 d-1",
            table_unit="g m-2 d-1",
            mass_weighting=True,
            skip_iav=False,
            rmse_score_basis="series",
        )
        scalars = found["MeanState"]["scalars"]
        scores = {key: float(scalars[f"{name} global"][...]) for key, name in NAMES.items()}
    return scores | {"seconds": time.process_time() - began}


def read(path: str, name: str) -> dict[str, float]:
    """The mean over time, and then over places, of a variable as ILAMB reads it."""
    mean = Variable(filename=path, variable_name=name).integrateInTime(mean=True)
    return {"mean": float(np.ma.mean(mean.data))}


if __name__ == "__main__":
    if sys.argv[1] == "read":
        print(json.dumps(read(*sys.argv[2:])))
    else:
        runs = [score(*sys.argv[2:4]) for _ in range(int(sys.argv[4]))]
        print(json.dumps(min(runs, key=lambda each: each["seconds"])))
