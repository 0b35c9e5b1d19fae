"""The rules that set what pulls on a bollard against what it can hold."""

from __future__ import annotations

from collections.abc import Callable
from datetime import datetime

import numpy as np
import pandas as pd

from bollardwatch.forecast.inputs import Bools, Floats, Ints
from bollardwatch.names import fold
from bollardwatch.rules import frames
from bollardwatch.rules.case import Case, Conditions, Finding, Row, with_wall
from bollardwatch.rules.explain import joined
from bollardwatch.rules.occupancy import DAY_S, stay_spans
from bollardwatch.strength.limit_state import KN_PER_RATED_T, bending_stress_mpa
from bollardwatch.strength.ship_pull import CLASSES_GT, PULL_T
from bollardwatch.text import Text

_NO_ROWS = pd.DataFrame()
# Keeps the stress finite where no steel is left.
_LEAST_WALL_MM = 0.1


def overload(case: Case) -> Finding:
    """From ships' calls and from active mooring plans, whichever pulls harder."""
    fleet = case.fleet
    tonnage, describe_call = _largest_calls(case)
    # Past its end, the table's last class is the least that a ship can need.
    ship_class = np.searchsorted(CLASSES_GT[:-1], tonnage)
    table_t = np.array([PULL_T["bollard"], PULL_T["post"]])[fleet.is_post.astype(int), ship_class]
    call_t = np.where(np.isnan(tonnage), np.nan, table_t)
    off_table = tonnage > CLASSES_GT[-1]

    plans = _given(case.evidence.plan_pulls)
    pull_kn = frames.numbers(plans, "pull_kn")
    plan = frames.greatest_row(fleet.rows_of(plans), pull_kn, len(fleet))
    plan_t = frames.take(pull_kn, plan) / KN_PER_RATED_T
    plan_names = plans["plan"].tolist() if len(plans) else []

    def cause(index: int) -> Text:
        plan_is_cause = plan_t[index] > fleet.capacity_t[index] or not off_table[index]
        if plan_is_cause and plan_t[index] > np.nan_to_num(call_t[index]):
            return Text(
                "The mooring plan {plan} puts {pull_kn:.0f} kN ({pull_t:.1f} t) on it.",
                plan=plan_names[plan[index]],
                pull_kn=float(plan_t[index] * KN_PER_RATED_T),
                pull_t=float(plan_t[index]),
            )
        values = {"call": describe_call(index), "pull_t": float(call_t[index])}
        if off_table[index]:
            return Text(
                "{call} is out of the range of the standard's table, which ends at 250,000 GT. It "
                "needs at least {pull_t:g} t: have its mooring analysed.",
                **values,
            )
        return Text("{call} needs a pull of {pull_t:g} t.", **values)

    return _against_capacity(case, "overload", np.fmax(call_t, plan_t), cause, off_table)


def peak_load(case: Case) -> tuple[Finding, Floats]:
    """Also gives each bollard's peak in kN."""
    loads = _given(case.evidence.peak_loads)
    tension_kn = frames.numbers(loads, "tension_kn")
    peak = frames.greatest_row(case.fleet.rows_of(loads), tension_kn, len(case.fleet))
    peak_kn = frames.take(tension_kn, peak)
    day = frames.local_days(loads, "measured_at", case.zone)

    def cause(index: int) -> Text:
        return Text(
            "The load cell read {pull_kn:.0f} kN ({pull_t:.1f} t) on {day}.",
            pull_kn=float(peak_kn[index]),
            pull_t=float(peak_kn[index] / KN_PER_RATED_T),
            day=str(day[peak[index]]),
        )

    return _against_capacity(case, "peak_load", peak_kn / KN_PER_RATED_T, cause), peak_kn


def fatigue(case: Case) -> tuple[Finding, Floats]:
    """Also gives each bollard's Miner damage, Σ n·S^m / K, at its measured wall."""
    fleet, limits = case.fleet, case.thresholds
    counts = _given(case.evidence.load_cycles)
    bollard = fleet.rows_of(counts)
    known = bollard >= 0
    bollard, cycles = bollard[known], frames.numbers(counts, "cycles")[known]
    share = frames.numbers(counts, "range_kn")[known] / (fleet.capacity_t * KN_PER_RATED_T)[bollard]
    loaded = np.bincount(bollard, minlength=len(fleet)) > 0
    total = np.bincount(bollard, cycles, len(fleet))
    # The number of cycles over the whole rated pull that would do the same damage.
    rated = np.bincount(bollard, cycles * share ** limits["fatigue_m"][bollard], len(fleet))

    def damage_at(wall_mm: Floats) -> Floats:
        wall_mm = np.where(np.isnan(wall_mm), fleet.nominal_mm, np.maximum(wall_mm, _LEAST_WALL_MM))
        stress_mpa = bending_stress_mpa(fleet.moment_knm, fleet.bore_mm, wall_mm)
        damage = rated * stress_mpa ** limits["fatigue_m"] / 10 ** limits["fatigue_log_k"]
        return np.where(loaded, damage, np.nan)

    def conditions(damage: Floats) -> Conditions:
        return {
            "notice": loaded & np.isnan(damage),
            "warning": damage >= limits["fatigue_warning"],
            "critical": damage >= limits["fatigue_critical"],
        }

    damage = damage_at(case.figures["thickness_mm"])

    def message(index: int, row: Row) -> Text:
        if np.isnan(damage[index]):
            return Text("There are load records, but fatigue needs diameter_mm from the drawing.")
        text = Text(
            "Fatigue damage is {damage:.2f} after {cycles:,.0f} load cycles; a crack is to be "
            "expected at 1 (S-N curve with log K {log_k:g}, m {m:g}).",
            damage=float(damage[index]),
            cycles=float(total[index]),
            log_k=float(limits["fatigue_log_k"][index]),
            m=float(limits["fatigue_m"][index]),
        )
        if row["thickness_mm"] is None:
            return joined(text, Text("With no reading, the nominal wall is used: it may be worse."))
        return with_wall(text, row)

    held = conditions(damage_at(case.held_wall_mm))
    return case.finding("fatigue", message, conditions(damage), held), damage


def _given(frame: pd.DataFrame | None) -> pd.DataFrame:
    return _NO_ROWS if frame is None else frame


def _against_capacity(
    case: Case,
    rule: str,
    pull_t: Floats,
    cause: Callable[[int], Text],
    unproven: Bools | bool = False,
) -> Finding:
    def message(index: int, row: Row) -> Text:
        if row["residual_capacity_t"] is None:
            capacity = Text(
                "The rating is {rating:g} t; the residual capacity is not known.",
                rating=row["capacity_t"],
            )
            return joined(cause(index), capacity)
        capacity = Text(
            "The rating is {rating:g} t, and the measured wall yields at {residual:.1f} t.",
            rating=row["capacity_t"],
            residual=row["residual_capacity_t"],
        )
        return with_wall(joined(cause(index), capacity), row)

    pull_t = pull_t.round(6)
    raised: Conditions = {
        "warning": (pull_t > case.fleet.capacity_t) | unproven,
        "critical": pull_t > case.figures["residual_capacity_t"],
    }
    held: Conditions = {"critical": pull_t > case.fleet.residual_capacity_t(case.held_wall_mm)}
    return case.finding(rule, message, raised, held)


def _largest_calls(case: Case) -> tuple[Floats, Callable[[int], Text]]:
    """The tonnage of each bollard's largest planned, present or recent call, and its name."""
    stays = _given(case.evidence.occupancy)
    berth = case.fleet.berths_of(stays)
    arrived_s, departed_s = stay_spans(stays, berth, now=case.now)
    tonnage = frames.numbers(stays, "gross_tonnage")
    days_ago = (case.now.timestamp() - departed_s) / DAY_S
    call = _pick_calls(case, stays, berth, np.where(berth >= 0, tonnage, np.nan), days_ago)
    vessel, vessels = frames.distinct(stays, "vessel")

    def describe(index: int) -> Text:
        stay = call[index]
        day = str(datetime.fromtimestamp(arrived_s[stay], case.zone).date())
        if arrived_s[stay] > case.now.timestamp():
            when = Text("due on {day}", day=day)
        elif days_ago[stay] < 0:
            when = Text("alongside since {day}", day=day)
        else:
            when = Text("called on {day}", day=day)
        return Text(
            "{vessel} ({tonnage:,.0f} GT, {when})",
            vessel=vessels[vessel[stay]] or Text("An unnamed ship"),
            tonnage=float(tonnage[stay]),
            when=when,
        )

    return frames.take(tonnage, call), describe


def _pick_calls(
    case: Case, stays: pd.DataFrame, berth: Ints, tonnage: Floats, days_ago: Floats
) -> Ints:
    """A call loads the bollards that it names, or else every bollard of its berth."""
    fleet, window_days = case.fleet, case.thresholds["recent_call_days"]
    recent = np.flatnonzero((days_ago <= window_days.max(initial=0)) & (tonnage > 0))
    named_stay, named_bollard = _named_bollards(case, stays, recent)
    unnamed = np.setdiff1d(recent, named_stay)

    of_berth = np.full(len(fleet), -1, np.int64)
    for days in np.unique(window_days):
        counted = unnamed[days_ago[unnamed] <= days]
        largest = frames.greatest_row(berth[counted], tonnage[counted], len(fleet.berth_codes))
        mine = window_days == days
        of_berth[mine] = frames.take(counted, largest, -1)[fleet.berth[mine]]

    counts = days_ago[named_stay] <= window_days[named_bollard]
    stay = np.append(of_berth, named_stay[counts])
    bollard = np.append(np.arange(len(fleet)), named_bollard[counts])
    return frames.take(
        stay, frames.greatest_row(bollard, frames.take(tonnage, stay), len(fleet)), -1
    )


def _named_bollards(case: Case, stays: pd.DataFrame, recent: Ints) -> tuple[Ints, Ints]:
    """Pairs of a stay and a registered bollard that it names."""
    lists = stays["asset_ids"].to_numpy()[recent].tolist() if "asset_ids" in stays else []
    names = [
        (stay, fold(name))
        for stay, ids in zip(recent.tolist(), lists, strict=False)
        if isinstance(ids, list | tuple)
        for name in ids
    ]
    rows = {fold(asset_id): row for row, asset_id in enumerate(case.fleet.ids)} if names else {}
    pairs = np.array([(stay, rows[name]) for stay, name in names if name in rows], np.int64)
    stay, bollard = pairs.reshape(-1, 2).T
    return stay, bollard
