"""Curves of loss tabled at a few dates: their band, the greatest of several, and their crossing.

For a loss of mean m and variance v, of which r is still to come (with an allowance, `_SYMMETRY`):

    s² = ln(1 + v / r²)        quantile(z) = m + r · (exp(z·s − s²/2) − 1)

Between knots a curve runs straight. Arrays are (knot, subject) unless they say otherwise.
"""

import numpy as np

from bollardwatch.forecast.inputs import Floats, Ints

#: Years from the bollard's last survey.
KNOTS = np.array([-40.0, -10, 0, 3, 6, 10, 15, 22, 32, 50, 100, 200])
NOW = 2
STEPS = np.diff(KNOTS)[:, None]
Z90 = 1.2816
LEAST_MM_PER_YEAR = 0.002
#: Only so many points of a bollard can come near to being the first.
_CONTENDERS = 6
#: The doubt about today's wall is symmetric, so this multiple of it dilutes the skew.
_SYMMETRY = 12


def band(mean: Floats, variance: Floats) -> Floats:
    """(p90/p50/p10, knot, subject). Loss to come cannot be negative, so it is skewed."""
    reach = np.maximum(mean - mean[NOW], 0) + _SYMMETRY * np.sqrt(variance[NOW]) + 1e-3
    spread = np.sqrt(np.log1p(variance / reach**2))
    # Past this, a lognormal's p90 would fall as its variance grows.
    spread = np.minimum(spread, 1.0)
    median, ratio = reach * np.exp(-(spread**2) / 2), np.exp(Z90 * spread)
    return rising(np.stack([median * ratio, median, median / ratio]) + (mean - reach))


def rising(loss: Floats) -> Floats:
    """Raises (..., knot, subject) losses in place, so that each grows from now on."""
    for knot in range(NOW, len(KNOTS) - 1):
        least = loss[..., knot, :] + LEAST_MM_PER_YEAR * STEPS[knot]
        np.maximum(loss[..., knot + 1, :], least, out=loss[..., knot + 1, :])
    return loss


def never_growing(loss: Floats, least: Floats) -> Floats:
    """The same loss now, with at least that much lost between each knot and the next."""
    steps, result = np.maximum(np.diff(loss, axis=0), least), loss.copy()
    for knot in range(NOW, len(KNOTS) - 1):
        result[knot + 1] = result[knot] + steps[knot]
    for knot in reversed(range(NOW)):
        result[knot] = result[knot + 1] - steps[knot]
    return result


def greatest(mean: Floats, variance: Floats, owner: Ints, urgency: Floats) -> tuple[Floats, Floats]:
    """The mean and variance of each measured bollard's greatest loss (Clark's recursion)."""
    order = np.lexsort((urgency, owner))
    starts = np.flatnonzero(np.diff(owner, prepend=-1))
    counts = np.diff(starts, append=len(owner))
    most, most_variance = mean[:, order[starts]], variance[:, order[starts]]
    for rank in range(1, min(counts.max(), _CONTENDERS)):
        at = np.flatnonzero(counts > rank)
        rival = order[starts[at] + rank]
        lead, own, other = most[:, at] - mean[:, rival], most_variance[:, at], variance[:, rival]
        sd = np.sqrt(own + other + 1e-12)
        z = np.clip(lead / sd, -8, 8)
        ahead = 0.5 + 0.5 * np.tanh(z * (0.7979 + 0.0357 * z * z))
        bonus = sd * 0.3989 * np.exp(-z * z / 2)
        first = lead * ahead + bonus
        second = (lead**2 + own) * ahead + other * (1 - ahead) + lead * bonus
        most[:, at], most_variance[:, at] = mean[:, rival] + first, np.maximum(second - first**2, 0)
    return most, most_variance


def crossing(loss: Floats, allowed: Floats) -> Floats:
    """Years from the last survey until a rising loss reaches what is allowed."""
    knot = NOW + (loss[NOW + 1 : -1] < allowed).sum(0)
    subject = np.arange(len(allowed))
    before, after = loss[knot, subject], loss[knot + 1, subject]
    share = (allowed - before) / (after - before)
    return np.asarray(np.maximum(KNOTS[knot] + STEPS[knot, 0] * share, 0))


def segment(years: Floats) -> Ints:
    return np.clip(np.searchsorted(KNOTS, years, side="right") - 1, 0, len(KNOTS) - 2)


def at_years(table: Floats, years: Floats, rows: Ints | None = None) -> Floats:
    """Rows of a (subject, knot, ...) table, each at its own time from the last survey."""
    rows = np.arange(len(years)) if rows is None else rows
    knot = segment(years)
    share = (np.maximum(years, KNOTS[0]) - KNOTS[knot]) / STEPS[knot, 0]
    before, after = table[rows, knot].T, table[rows, knot + 1].T
    return np.asarray((before + share * (after - before)).T)
