"""Scoring models by the ILAMB method (Collier et al. 2018), at sites and on grids."""

from ent.scoring.confrontation import score
from ent.scoring.errors import ScoringError
from ent.scoring.result import Score
from ent.scoring.suite import Scorecard, Suite, evaluate
from ent.scoring.suite_files import read_suite

__all__ = ["Score", "Scorecard", "ScoringError", "Suite", "evaluate", "read_suite", "score"]
