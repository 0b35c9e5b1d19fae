"""Carries the fitted walls forward, and finds when the first point of each bollard gives out.

    a point's loss      its bollard's terms + its own, and the variance of drifts still to come
    a bollard's loss    the greatest of its points'
    years to limit      where each quantile of that loss crosses nominal − t_min

Three guards keep the statistics from hiding a thin wall: `_unexplained_thinness`, `_CAUTION` and
`_within_margin`.
"""

from dataclasses import dataclass

import numpy as np

from bollardwatch.forecast import points
from bollardwatch.forecast.coupons import posterior_with_coupons
from bollardwatch.forecast.fit import Fit
from bollardwatch.forecast.inputs import Floats, Ints
from bollardwatch.forecast.onset import onsets
from bollardwatch.forecast.quantiles import (
    KNOTS,
    LEAST_MM_PER_YEAR,
    NOW,
    STEPS,
    at_years,
    band,
    crossing,
    greatest,
    never_growing,
    rising,
)
from bollardwatch.forecast.terms import DRIFT, RATE, Clocks, Terms, terms_of

#: A fleet too small to show its shape is forecast as steady, with this much doubt about it.
_UNKNOWN_SHAPE_DRIFT = 0.3
_MOST_NOISE_MM = 1.0
#: The error in the rate of an onset, as a share of it.
_ONSET_DOUBT = 0.5
#: A true 10th percentile would let some bollards reach the limit unannounced, so over the next
#: three years the early end lies this many times as far from the median. It is true again at ten.
_CAUTION = np.interp(KNOTS, [3, 10], [2.2, 1])[:, None]
#: A wide band is cautious already.
_MOST_CAUTION_MM = 1.5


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

    least = np.maximum(0.15 * np.diff(terms.basis[..., RATE]).T, LEAST_MM_PER_YEAR * STEPS)
    point_mean = never_growing(mean[:, owner] + offset, least[:, owner])
    onset, onset_rate = onsets(fit)
    onset_loss = np.maximum(KNOTS, 0)[:, None] * onset_rate
    point_mean += _unexplained_thinness(fit, point_mean, onset) + onset_loss
    own_rate_variance += (_ONSET_DOUBT * onset_rate) ** 2
    own_variance += (_ONSET_DOUBT * onset_loss) ** 2
    loss = band(point_mean, variance[:, owner] + own_variance)
    allowed = h.nominal_mm - h.t_min_mm
    early = crossing(loss[0], allowed[owner])
    # Among points that are past the limit, or will never reach it, the thinnest governs.
    urgency = early - 1e-6 * point_mean[NOW]
    governing = h.least_point(urgency)

    # Without readings, the worst of about four points lies one standard deviation out.
    unseen = np.einsum("tbk,t->kb", basis**2, fit.model.point_spreads**2)
    worst, worst_variance = never_growing(mean + np.sqrt(unseen), least), unseen / 2
    if s.points:
        worst[:, seen], worst_variance[:, seen] = greatest(point_mean, own_variance, owner, urgency)
    worst_loss = band(never_growing(worst, least), variance + worst_variance)
    years = np.stack([crossing(quantile, allowed) for quantile in worst_loss], axis=1)
    cautious = rising(loss[0] + np.minimum((_CAUTION - 1) * (loss[0] - loss[1]), _MOST_CAUTION_MM))
    np.minimum.at(years[:, 0], owner, crossing(cautious, allowed[owner]))
    own_years = [crossing(quantile[:, governing[seen]], allowed[seen]) for quantile in loss]
    years[seen] = np.minimum(years[seen], np.stack(own_years, axis=1))

    median = worst_loss[1]
    median[:, seen] = loss[1][:, governing[seen]]
    rate_variance[seen] += own_rate_variance[governing[seen]]
    wall = (h.nominal_mm[owner] - loss).T
    return Outlook(wall, _within_margin(fit, years, loss[1]), governing, median.T, rate_variance)


def _moments(basis: Floats, mean: Floats, covariance: Floats) -> tuple[Floats, Floats, Floats]:
    """The mean and variance at each knot, and the variance of the present rate."""
    spread = basis @ covariance
    step = (basis[:, NOW + 1] - basis[:, NOW]) / STEPS[NOW]
    rate = np.einsum("bt,bt->b", spread[:, NOW + 1] - spread[:, NOW], step) / STEPS[NOW]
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


def _at_last_reading(fit: Fit, loss: Floats) -> Floats:
    s, h = fit.surveys, fit.surveys.history
    return at_years(loss.T, h.obs_year[s.last] - s.last_year[h.point_bollard])


def _unexplained_thinness(fit: Fit, loss: Floats, onset: Floats) -> Floats:
    """A last reading too thin for noise is taken as the wall itself, until it is superseded."""
    gap = fit.surveys.obs_loss_mm[fit.surveys.last] - _at_last_reading(fit, loss)
    # The cap keeps a fleet of poor readings from excusing a thin one.
    noise_mm = min(np.sqrt(fit.model.reading_variance()), _MOST_NOISE_MM)
    return np.asarray(np.maximum(gap, 0) * np.clip(gap / noise_mm - 2.5, onset, 1))


def _within_margin(fit: Fit, years: Floats, median: Floats) -> Floats:
    """p10 is never later than the measured margin lasts at the forecast rate; none left is zero."""
    h = fit.surveys.history
    margin = h.margins_mm()
    lasts = crossing(median, _at_last_reading(fit, median) + margin)
    early = years[:, 0].copy()
    np.minimum.at(early, h.point_bollard, lasts)
    years[:, 0] = early
    years[h.point_bollard[margin <= 0]] = 0
    return np.asarray(np.maximum.accumulate(years, axis=1))
