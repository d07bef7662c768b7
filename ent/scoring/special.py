"""The special cases of Collier et al. (2018, section 3.1)."""

import math

import attrs
import numpy as np

from ent.scoring import metrics
from ent.scoring.errors import ScoringError
from ent.scoring.field import Field, combine, ratio
from ent.scoring.intervals import YEAR, Floats
from ent.scoring.mean_state import curves
from ent.scoring.options import Options
from ent.scoring.pairing import Pair
from ent.scoring.places import Grid, Sites, compose
from ent.scoring.regions import GLOBAL
from ent.scoring.result import SCORE_WEIGHTS, USUAL_SCORES, Score, blend
from ent.scoring.units import convert

LEAST_TURBULENT_FLUX = 20.0  # W m-2, section 3.1.1
LEAST_SUNLIGHT = 10.0  # W m-2: the paper gives no value, and this is ILAMB 2.7's
NBP_ALPHA = 0.287  # a model just within the uncertainty scores 0.75 (Eq. 44)
NBP_UNCERTAINTY = math.hypot(0.5, 0.8)  # Pg yr-1, of the Global Carbon Project (Eq. 43)
GLOBAL_RATE = "Pg yr-1"
LARGEST_BASINS = 30  # section 3.1.5


@attrs.frozen(eq=False)
class Quotient:
    """A ratio, whose mean over time is the ratio of means (Eqs. 39 and 41)."""

    values: Field
    denominator: Field


def evaporative_fraction(latent: Field, sensible: Field) -> Quotient:
    """Eq. 38, where both fluxes are upward and not small."""

    def total(le: Floats, sh: Floats) -> Floats:
        return np.where((le > 0) & (sh > 0) & (le + sh > LEAST_TURBULENT_FLUX), le + sh, np.nan)

    fraction = combine(lambda le, sh: le / total(le, sh), [latent, sensible], "1")
    return Quotient(fraction, combine(total, [latent, sensible], latent.units))


def albedo(upward: Field, downward: Field) -> Quotient:
    """Eq. 40, where there is enough light."""
    light = combine(lambda _, d: np.where(d >= LEAST_SUNLIGHT, d, np.nan), [upward, downward], "1")
    return Quotient(combine(np.divide, [upward, light], "1"), light)


def ratio_of_means(pair: Pair, denominators: list[Field | None]) -> tuple[Floats, Floats]:
    """Each side's mean at each place: its ratio weighted by its denominator, at shared times."""
    places, lengths = pair.places, metrics.Timing(pair.time).lengths
    sums = np.zeros((2, 2, len(places.areas)))
    sides = ((pair.model, places.model), (pair.reference, places.reference))
    for row, length in enumerate(lengths):
        values = [field.read(row, row + 1)[0, cells] for field, cells in sides]
        valid = ~np.isnan(values[0] + values[1])
        for side, (_, cells) in enumerate(sides):
            below = denominators[side]
            weights = length * (1.0 if below is None else below.read(row, row + 1)[0, cells])
            sums[0, side] += np.where(valid, values[side] * weights, 0)
            sums[1, side] += np.where(valid, weights, 0)
    ours, theirs = ratio(sums[0], sums[1])
    return ours, theirs


def global_total(field: Field) -> Field:
    """A flux of carbon summed over the land of a grid, or one that already is."""
    nowhere = Sites(np.array([np.nan]), np.array([np.nan]))
    if isinstance(field.space, Grid):
        areas = field.space.areas

        def total(block: Floats) -> Floats:
            return np.where(np.isnan(block).all(axis=1), np.nan, np.nan_to_num(block) @ areas)[
                :, None
            ]

        field = attrs.evolve(field.reduced(total, nowhere), units=f"({field.units}) m2")
    if field.space.size > 1 or field.time is None:
        raise ScoringError(f"{field.label} is neither a series of grids nor of global totals.")
    return convert(attrs.evolve(field, space=nowhere), GLOBAL_RATE, "C")


def accumulated_nbp(score: Score, pair: Pair, options: Options) -> None:
    """Score the carbon that the land has gained, and its yearly rates (Eqs. 42 to 45)."""
    pair = pair.by("year", options.coverage)
    assert pair.time is not None
    rates = np.stack([pair.model.load()[:, 0], pair.reference.load()[:, 0]])
    years = pair.time.lengths / YEAR * ~np.isnan(rates[0])
    if not years.any():
        raise ScoringError("The model and the reference have no valid year in common.")
    gained = np.cumsum(np.nan_to_num(rates) * years, axis=1)
    uncertainty = options.uncertainty or NBP_UNCERTAINTY * float(years.sum())
    ours, theirs = gained[:, -1].tolist()
    sigma, correlation, trajectory = metrics.taylor(rates[0], rates[1], years)
    scalars = dict.fromkeys(USUAL_SCORES, np.nan) | {
        "difference_score": math.exp(-NBP_ALPHA * abs(ours - theirs) / uncertainty),
        "trajectory_score": trajectory,
    }
    score.skipped = dict.fromkeys(USUAL_SCORES, "the reference is a global total")
    if np.isnan(trajectory):
        score.skipped["trajectory_score"] = "the reference does not vary from year to year"
    for name in (f"{each}_score" for each in options.skip):
        scalars[name], score.skipped[name] = np.nan, "it was switched off"
    score.regions[GLOBAL] = scalars | {
        "overall_score": blend(scalars, SCORE_WEIGHTS),
        "model_total": ours,
        "reference_total": theirs,
        "uncertainty": uncertainty,
        "temporal_sigma": sigma,
        "temporal_correlation": correlation,
    }
    score.title, score.units, score.total_units = f"Accumulated {score.title.lower()}", "Pg", "Pg"
    score.period = pair.time.describe()
    score.series = curves(gained[..., None], "year", pair.time.years, [GLOBAL])


@attrs.frozen(eq=False)
class Basins:
    """A map of river basins, each numbered by its position in the reference, from 0."""

    grid: Grid
    numbers: Floats

    def largest(self, count: int) -> "Basins":
        """Only the largest, numbered from the largest down."""
        inside = ~np.isnan(self.numbers)
        numbers = self.numbers[inside].astype(np.intp)
        sizes = np.bincount(numbers, self.grid.areas[inside])
        ranks, kept = np.argsort(np.argsort(-sizes, kind="stable")), np.full(self.grid.size, np.nan)
        kept[inside] = np.where(ranks[numbers] < count, ranks[numbers], np.nan)
        return Basins(self.grid, kept)

    def means(self, field: Field) -> Field:
        """A grid's mean over each basin. A field that is already by basin is kept."""
        if np.isnan(self.numbers).all():
            raise ScoringError("The map of basins is empty.")
        count = int(np.nanmax(self.numbers)) + 1
        if isinstance(field.space, Sites):
            if field.space.size != count:
                raise ScoringError(
                    f"{field.label} has {field.space.size} places, but the map numbers {count}"
                    " basins from 0."
                )
            return attrs.evolve(
                field, space=attrs.evolve(self._centres(count), names=field.space.names)
            )
        shared = compose(field.space, self.grid)
        inside = ~np.isnan(self.numbers[shared.reference])
        basin = self.numbers[shared.reference[inside]].astype(np.intp)
        cells, areas = shared.model[inside], shared.areas[inside]

        def mean(row: Floats) -> Floats:
            values = row[cells]
            sums = np.bincount(basin, np.nan_to_num(values) * areas, count)
            return ratio(sums, np.bincount(basin, ~np.isnan(values) * areas, count))

        return field.reduced(lambda block: np.array([mean(r) for r in block]), self._centres(count))

    def _centres(self, count: int) -> Sites:
        cells = np.flatnonzero(~np.isnan(self.numbers))
        basin = self.numbers[cells].astype(np.intp)
        rows, columns = np.divmod(cells, len(self.grid.lon_bounds))
        lat, lon = (
            self.grid.lat_bounds.mean(axis=1)[rows],
            self.grid.lon_bounds.mean(axis=1)[columns],
        )
        east, north = (np.bincount(basin, f(np.radians(lon)), count) for f in (np.sin, np.cos))
        middle = ratio(np.bincount(basin, lat, count), np.bincount(basin, minlength=count))
        return Sites(middle, np.degrees(np.arctan2(east, north)))


def anomalies(pair: Pair) -> Pair:
    """Each side less its own mean over the shared period."""

    def centred(field: Field) -> Field:
        mean = field.mean()
        return attrs.evolve(field, read=lambda start, stop: field.read(start, stop) - mean)

    return Pair(centred(pair.model), centred(pair.reference), pair.places)
