"""The rules that follow from thickness readings."""

import numpy as np

from bollardwatch.forecast.inputs import Floats
from bollardwatch.rules import frames
from bollardwatch.rules.case import Case, Conditions, Finding, Row, with_wall
from bollardwatch.rules.explain import confirm_remark, explain_forecast, joined, point_name
from bollardwatch.rules.history import WALL_DECIMALS
from bollardwatch.text import Text

# Less than this is no loss worth an alarm, however steady the gauge.
_LEAST_FAST_LOSS_MM = 0.5


def margin(case: Case) -> Finding:
    limits, sensitive = case.thresholds, case.figures["sensitive"]
    warning_mm, critical_mm = (
        np.where(sensitive, limits[f"sensitive_{name}"], limits[name])
        for name in ("margin_warning_mm", "margin_critical_mm")
    )

    def conditions(margin_mm: Floats) -> Conditions:
        return {
            "warning": margin_mm < warning_mm,
            "critical": margin_mm < critical_mm,
            "limit": margin_mm <= 0,
        }

    def message(index: int, row: Row) -> Text:
        values = {"margin": round(row["margin_mm"], 2), "t_min": row["t_min_mm"]}
        if row["margin_mm"] <= 0:
            verdict = Text("Margin {margin:g} mm: t_min, {t_min:g} mm, is reached.", **values)
        else:
            verdict = Text(
                "Margin {margin:g} mm over a t_min of {t_min:g} mm (warning under {warning:g} mm, "
                "critical under {critical:g} mm).",
                warning=float(warning_mm[index]),
                critical=float(critical_mm[index]),
                **values,
            )
        return with_wall(verdict, row)

    held_mm = (case.held_wall_mm - case.fleet.t_min_mm).round(WALL_DECIMALS)
    return case.finding(
        "margin", message, conditions(case.figures["margin_mm"]), conditions(held_mm)
    )


def time_to_limit(case: Case) -> Finding:
    limits = case.thresholds
    # The prior alone raises nothing.
    years = np.where(np.isnan(case.figures["margin_mm"]), np.nan, case.figures["years_p10"])

    def conditions(stretch: Floats | float) -> Conditions:
        return {
            "warning": years < limits["years_warning"] * stretch,
            "critical": years < limits["years_critical"] * stretch,
        }

    def message(_: int, row: Row) -> Text:
        text = explain_forecast(row)
        years = row["years_p10"]
        if years >= 0.1:
            early = Text("The limit may come in as little as {years:.1f} years.", years=years)
            text = joined(early, text)
        elif row["margin_mm"] > 0:
            text = joined(Text("The wall may be at its limit by now."), text)
        return joined(text, confirm_remark(row["confirm"]))

    held = conditions(1 + limits["hysteresis_percent"] / 100)
    return case.finding("time_to_limit", message, conditions(1), held)


def fast_loss(case: Case) -> Finding:
    surveys, forecast, limits = case.surveys, case.forecast, case.thresholds
    history = surveys.history
    _, last = history.first_and_last()
    excess_z = np.where(
        forecast.excess_loss_mm >= _LEAST_FAST_LOSS_MM, forecast.excess_loss_z, np.nan
    )
    point = history.least_point(-excess_z)
    sigmas = frames.take(excess_z, point)

    def message(index: int, _: Row) -> Text:
        worst = point[index]
        latest = last[worst]
        text = Text(
            "The wall at {point} went from {before:g} mm on {since} to {wall:g} mm on {day}. That "
            "is {excess:.1f} mm more loss than forecast, and beyond gauge noise.",
            point=point_name(surveys.point_name[worst]),
            before=round(float(history.obs_wall_mm[latest - 1]), 2),
            since=str(surveys.obs_day[latest - 1]),
            wall=round(float(history.obs_wall_mm[latest]), 2),
            day=str(surveys.obs_day[latest]),
            excess=float(forecast.excess_loss_mm[worst]),
        )
        return joined(text, confirm_remark(case.doubts.thin[worst]))

    clearing = limits["fast_loss_sigmas"] * (1 - limits["hysteresis_percent"] / 100)
    return case.finding(
        "fast_loss",
        message,
        {"warning": sigmas > limits["fast_loss_sigmas"]},
        {"warning": sigmas > clearing},
    )


def inspection_due(case: Case) -> Finding:
    def message(_: int, row: Row) -> Text:
        if row["last_survey_on"] is None:
            return Text("The wall has never been measured.")
        if row["next_inspection_on"] == row["last_survey_on"]:
            return Text(
                "An inspection is due, as no time to limit is assured. The last survey was on "
                "{day}.",
                day=str(row["last_survey_on"]),
            )
        return Text(
            "An inspection was due on {due}. The last survey was on {day}.",
            due=str(row["next_inspection_on"]),
            day=str(row["last_survey_on"]),
        )

    overdue = case.figures["next_inspection_on"] < np.datetime64(case.now.date())
    unmeasured = np.isnan(case.figures["margin_mm"])
    return case.finding("inspection_due", message, {"notice": overdue | unmeasured})


def data_quality(case: Case) -> Finding:
    surveys, doubts = case.surveys, case.doubts
    history = surveys.history
    first, last = history.first_and_last()
    shifted = ~np.isnan(doubts.survey_shift_mm)
    # A thin reading is spoken of first, then a shifted survey, then a thick reading.
    point = history.least_point(np.select([doubts.thin, shifted, doubts.thick], [0, 1, 2], np.nan))

    def message(index: int, row: Row) -> Text:
        doubted = point[index]
        latest = last[doubted]
        day = str(surveys.obs_day[latest])
        if shifted[doubted] and not doubts.thin[doubted]:
            return Text(
                "The whole survey of {day} reads {shift:+.1f} mm against what was expected. Check "
                "the gauge's calibration and the allowance for paint, and confirm by measuring "
                "again.",
                day=day,
                shift=float(doubts.survey_shift_mm[doubted]),
            )
        against = [Text("nominal {wall:g} mm", wall=row["nominal_mm"])]
        if latest > first[doubted]:
            before_mm = round(float(history.obs_wall_mm[latest - 1]), 2)
            since = str(surveys.obs_day[latest - 1])
            against.append(Text("{wall:g} mm on {day}", wall=before_mm, day=since))
        values = {
            "point": point_name(surveys.point_name[doubted]),
            "wall": round(float(history.obs_wall_mm[latest]), 2),
            "day": day,
            "against": against,
        }
        if doubts.thin[doubted]:
            return Text(
                "The reading of {wall:g} mm at {point} on {day} is implausibly thin ({against}). "
                "It counts until it is voided or superseded: confirm by measuring again.",
                **values,
            )
        return Text(
            "The reading of {wall:g} mm at {point} on {day} is implausibly thick ({against}). "
            "The true wall may be thinner: check the size, the paint and the gauge.",
            **values,
        )

    return case.finding("data_quality", message, {"notice": point >= 0})
