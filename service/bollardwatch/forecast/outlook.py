"""Carries the fitted walls forward, and finds when the first point of each bollard gives out."""

from dataclasses import dataclass

import numpy as np

from bollardwatch.forecast import points
from bollardwatch.forecast.coupons import posterior_with_coupons
from bollardwatch.forecast.fit import Fit
from bollardwatch.forecast.inputs import Floats, Ints
from bollardwatch.forecast.terms import DRIFT, RATE, Clocks, Terms, terms_of

#: Walls are tabled at these years from the bollard's last survey, and run straight between them.
KNOTS = np.array([-40.0, -10, 0, 3, 6, 10, 15, 22, 32, 50, 100, 200])
_NOW = 2
SK = 5
_STEPS = np.diff(KNOTS)[:, None]
_Z90 = 1.2816
LEAST_MM_PER_YEAR = 0.002
#: Only so many points of a bollard can come near to being the first.
_CONTENDERS = 6
#: A fleet too small to show its shape is forecast as steady, with this much doubt about it.
_UNKNOWN_SHAPE_DRIFT = 0.3
_MOST_NOISE_MM = 1.0


@dataclass(frozen=True)
class Outlook:
    #: (point, knot, p10/p50/p90)
    wall_mm: Floats
    #: For each bollard: (p10, p50, p90) years from its last survey until it reaches t_min.
    years: Floats
    governing_point: Ints
    #: (bollard, knot): the median loss of its governing point.
    loss_mm: Floats
    #: Of the governing point's present rate.
    rate_variance: Floats


def outlook_of(fit: Fit) -> Outlook:
    """Arrays in here are (knot, bollard) or (knot, point), in mm of loss from nominal."""
    s, h = fit.surveys, fit.surveys.history
    owner, seen = h.point_bollard, s.point_count > 0
    clocks = Clocks(s, fit.model.assumed_age_years, s.last_year[:, None] + KNOTS)
    terms = terms_of(clocks, fit.model)
    coefficients, covariance = posterior_with_coupons(fit)
    mean, variance, rate_variance = _bollards(fit, terms, coefficients, covariance)
    basis = points.point_basis(terms, coefficients)
    offset, own_variance, own_rate_variance = _points(fit, terms, basis)

    least = np.maximum(0.15 * np.diff(terms.basis[..., RATE]).T, LEAST_MM_PER_YEAR * _STEPS)
    point_mean = _never_growing(mean[:, owner] + offset, least[:, owner])
    point_mean += _unexplained_thinness(fit, point_mean)
    loss = _quantiles(point_mean, variance[:, owner] + own_variance)
    allowed = h.nominal_mm - h.t_min_mm
    early = _crossing(loss[0], allowed[owner])
    # Among points that are past the limit, or will never reach it, the thinnest governs.
    urgency = early - 1e-6 * point_mean[_NOW]
    governing = h.least_point(urgency)

    # Without readings, the worst of about four points lies one standard deviation out.
    unseen = np.einsum("tbk,t->kb", basis**2, fit.model.point_spreads**2)
    worst, worst_variance = _never_growing(mean + np.sqrt(unseen), least), unseen / 2
    if s.points:
        worst[:, seen], worst_variance[:, seen] = _worst(point_mean, own_variance, owner, urgency)
    worst_loss = _quantiles(_never_growing(worst, least), variance + worst_variance)
    years = np.stack([_crossing(quantile, allowed) for quantile in worst_loss], axis=1)
    own_years = [_crossing(quantile[:, governing[seen]], allowed[seen]) for quantile in loss]
    years[seen] = np.minimum(years[seen], np.stack(own_years, axis=1))

    median = worst_loss[1]
    median[:, seen] = loss[1][:, governing[seen]]
    rate_variance[seen] += own_rate_variance[governing[seen]]
    wall = (h.nominal_mm[owner] - loss).T
    return Outlook(wall, _within_margin(fit, years, loss[1]), governing, median.T, rate_variance)


def _moments(basis: Floats, mean: Floats, covariance: Floats) -> tuple[Floats, Floats, Floats]:
    """The mean and variance at each knot, and the variance of the present rate."""
    spread = basis @ covariance
    step = (basis[:, _NOW + 1] - basis[:, _NOW]) / _STEPS[_NOW]
    rate = np.einsum("bt,bt->b", spread[:, _NOW + 1] - spread[:, _NOW], step) / _STEPS[_NOW]
    variance = np.maximum(np.einsum("bkt,bkt->kb", spread, basis), 0)
    return np.einsum("bkt,bt->kb", basis, mean), variance, rate


def _bollards(
    fit: Fit, terms: Terms, coefficients: Floats, covariance: Floats
) -> tuple[Floats, Floats, Floats]:
    mean, variance, rate_variance = _moments(terms.basis, coefficients, covariance)
    scales, berth = fit.scales(), fit.surveys.history.berth
    drift = fit.model.spread("bollard_drift") ** 2 * scales.bollard[:, DRIFT]
    drift += fit.model.spread("berth_drift") ** 2 * scales.berth[berth, DRIFT]
    drift += fit.model.spread("fleet_drift") ** 2 + (1 - fit.model.trust) * _UNKNOWN_SHAPE_DRIFT**2
    variance += terms.clocks.coming_drift.T * drift * terms.pace_mm_per_year**2
    return terms.expected_mm.T + mean, variance, rate_variance


def _points(fit: Fit, terms: Terms, basis: Floats) -> tuple[Floats, Floats, Floats]:
    owner = fit.surveys.history.point_bollard
    own = np.ascontiguousarray(basis.transpose(1, 2, 0))[owner]
    mean, variance, rate_variance = _moments(own, fit.points.means.T, fit.points.covariances())
    drift = fit.model.point_spreads[points.DRIFT] ** 2 * fit.differences.freedom
    return mean, variance + terms.clocks.coming_drift.T[:, owner] * drift, rate_variance


def _never_growing(loss: Floats, least: Floats) -> Floats:
    """The same loss now, with at least that much lost between each knot and the next."""
    steps, result = np.maximum(np.diff(loss, axis=0), least), loss.copy()
    for knot in range(_NOW, len(KNOTS) - 1):
        result[knot + 1] = result[knot] + steps[knot]
    for knot in reversed(range(_NOW)):
        result[knot] = result[knot + 1] - steps[knot]
    return result


def _at_last_reading(fit: Fit, loss: Floats) -> Floats:
    s, h = fit.surveys, fit.surveys.history
    return at_years(loss.T, h.obs_year[s.last] - s.last_year[h.point_bollard])


def _unexplained_thinness(fit: Fit, loss: Floats) -> Floats:
    """A last reading too thin for noise is taken as the wall itself, until it is superseded."""
    gap = fit.surveys.obs_loss_mm[fit.surveys.last] - _at_last_reading(fit, loss)
    # The cap keeps a fleet of poor readings from excusing a thin one.
    noise_mm = min(np.sqrt(fit.model.reading_variance()), _MOST_NOISE_MM)
    return np.asarray(gap * np.clip(gap / noise_mm - 2.5, 0, 1))


def _quantiles(mean: Floats, variance: Floats) -> Floats:
    """(p90/p50/p10, knot, subject). Loss to come is skewed, as a lognormal: it cannot be negative."""
    reach = np.maximum(mean - mean[_NOW], 0) + SK * np.sqrt(variance[_NOW]) + 1e-3
    spread = np.sqrt(np.log1p(variance / reach**2))
    # Past this, a lognormal's p90 would fall as its variance grows.
    spread = np.minimum(spread, 1.0)
    median, ratio = reach * np.exp(-(spread**2) / 2), np.exp(_Z90 * spread)
    loss = np.stack([median * ratio, median, median / ratio]) + (mean - reach)
    for knot in range(_NOW, len(KNOTS) - 1):
        least = loss[:, knot] + LEAST_MM_PER_YEAR * _STEPS[knot]
        np.maximum(loss[:, knot + 1], least, out=loss[:, knot + 1])
    return np.asarray(loss)


def _worst(mean: Floats, variance: Floats, owner: Ints, urgency: Floats) -> tuple[Floats, Floats]:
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


def _crossing(loss: Floats, allowed: Floats) -> Floats:
    """Years from the last survey until a rising loss reaches what is allowed."""
    knot = _NOW + (loss[_NOW + 1 : -1] < allowed).sum(0)
    subject = np.arange(len(allowed))
    before, after = loss[knot, subject], loss[knot + 1, subject]
    return np.maximum(KNOTS[knot] + _STEPS[knot, 0] * (allowed - before) / (after - before), 0)


def _within_margin(fit: Fit, years: Floats, median: Floats) -> Floats:
    """p10 is never later than the measured margin lasts at the forecast rate; none left is zero."""
    s, h = fit.surveys, fit.surveys.history
    margin = h.obs_wall_mm[s.last] - h.t_min_mm[h.point_bollard]
    lasts = _crossing(median, _at_last_reading(fit, median) + margin)
    early = years[:, 0].copy()
    np.minimum.at(early, h.point_bollard, lasts)
    years[:, 0] = early
    years[h.point_bollard[margin <= 0]] = 0
    return np.asarray(np.maximum.accumulate(years, axis=1))


def segment(years: Floats) -> Ints:
    return np.clip(np.searchsorted(KNOTS, years, side="right") - 1, 0, len(KNOTS) - 2)


def at_years(table: Floats, years: Floats, rows: Ints | None = None) -> Floats:
    """Rows of a (subject, knot, ...) table, each at its own time from the last survey."""
    rows = np.arange(len(years)) if rows is None else rows
    knot = segment(years)
    share = (np.maximum(years, KNOTS[0]) - KNOTS[knot]) / _STEPS[knot, 0]
    before, after = table[rows, knot].T, table[rows, knot + 1].T
    return np.asarray((before + share * (after - before)).T)
