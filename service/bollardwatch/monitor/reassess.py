"""Runs the engine on the database, and stores what it finds along with the alarms."""

from collections.abc import Collection
from datetime import datetime
from functools import cache
from importlib import metadata

from bollardwatch.monitor import loads, mooring_plans
from bollardwatch.monitor.alarms import AlarmKey, reconcile
from bollardwatch.monitor.apart import run_apart
from bollardwatch.monitor.results import store_results
from bollardwatch.monitor.service import Service
from bollardwatch.rules.engine import assess
from bollardwatch.rules.model import Evidence, Level
from bollardwatch.store import alarms, assets, corrosion, occupancy, policy, readings, state
from bollardwatch.store.assets import Berths
from bollardwatch.store.database import Connection, Row
from bollardwatch.text import Text

#: A fleet up to this size is assessed whole on every change. In a larger one a change reassesses
#: its own berths with what was last learned from the fleet, and the daily run learns afresh.
SMALL_FLEET_BOLLARDS = 500
#: A change to this share of a larger fleet is enough to learn from at once.
RELEARN_SHARE = 0.2
_HEAVY_BOLLARDS = 3_000


@cache
def engine_version() -> str:
    return metadata.version("bollardwatch")


def reassess(
    service: Service, connection: Connection, berth_keys: Berths, *, cause: str, now: datetime
) -> None:
    """Assesses those berths, or with None the whole fleet. Call it in `service.fleet_change()`."""
    if berth_keys is not None and not berth_keys:
        return
    last = state.last_fleet_assessment(connection)
    partial = berth_keys is not None and last and _is_small_part(connection, berth_keys, last)
    berths = berth_keys if partial else None

    evidence = stored_evidence(connection, berths, now)
    overrides = policy.overrides(connection)
    open_alarms = alarms.open_at(connection, berths)
    assessment = assess(
        evidence,
        now=now,
        zone=service.zone,
        overrides=overrides,
        open_levels={(alarm["asset_id"], alarm["rule"]): alarm["level"] for alarm in open_alarms},
        fleet_model=last["fleet_model"] if partial and last else None,
    )

    assessment_id = state.record_assessment(
        connection,
        now=now,
        cause=cause,
        version=engine_version(),
        bollards=len(evidence.assets),
        overrides=overrides,
        fleet_model=None if partial else assessment.fleet_model,
    )
    store_results(service, connection, berths, evidence, assessment, assessment_id, now)
    register = evidence.assets
    numbers = dict(zip(register["asset_id"].tolist(), register["id"].tolist(), strict=True))
    holding: dict[AlarmKey, tuple[Level, Text]] = {
        (numbers[alarm.asset_id], alarm.rule): (alarm.level, alarm.message)
        for alarm in assessment.alarms
    }
    reconcile(service, connection, open_alarms, holding, now)


def reassess_fleet(service: Service, *, cause: str, now: datetime) -> None:
    with service.fleet_change() as connection:
        reassess(service, connection, None, cause=cause, now=now)


def reassess_if_due(service: Service, now: datetime) -> None:
    """Once on each of the port's days, since time alone raises alarms, and after an upgrade."""
    with service.db.connection() as connection:
        last = state.last_fleet_assessment(connection)
    today = (engine_version(), service.day_of(now))
    if last and (last["version"], service.day_of(last["assessed_at"])) == today:
        return
    if service.has_users and last and last["bollards"] >= _HEAVY_BOLLARDS:
        run_apart(service, reassess_fleet, cause="daily", now=now)
    else:
        reassess_fleet(service, cause="daily", now=now)


def _is_small_part(connection: Connection, berth_keys: Collection[str], last: Row) -> bool:
    """Whether the last fleet model still stands after a change to those berths."""
    return bool(
        last["version"] == engine_version()
        and last["bollards"] > SMALL_FLEET_BOLLARDS
        and assets.count_at(connection, berth_keys) < RELEARN_SHARE * last["bollards"]
    )


def stored_evidence(connection: Connection, berths: Berths, now: datetime) -> Evidence:
    register = assets.in_service(connection, berths)
    walls = readings.of_present_lives(connection, berths)
    owner = register["id"].searchsorted(walls.pop("asset"))
    walls["asset_id"] = register["asset_id"].array.take(owner)
    peak_loads, load_cycles = loads.load_evidence(connection, berths, now)
    return Evidence(
        assets=register,
        readings=walls,
        corrosion=corrosion.at(connection, berths),
        occupancy=occupancy.at(connection, berths),
        plan_pulls=mooring_plans.plan_pulls(connection, berths),
        peak_loads=peak_loads,
        load_cycles=load_cycles,
    )
