"""Reads the dashboards' queries, and fills in their variables and macros as Grafana does."""

import json
import re

from bollardwatch.resources import resource_dir

SINCE, UNTIL = "'2000-01-01T00:00:00Z'", "'2060-01-01T00:00:00Z'"


def dashboards():
    paths = sorted(resource_dir("dashboards").glob("*.json"))
    return {path.stem: json.loads(path.read_text(encoding="utf-8")) for path in paths}


def targets():
    """Each panel's queries, by "dashboard/panel/letter"."""
    return {
        f"{name}/{panel['title']}/{target['refId']}": target
        for name, board in dashboards().items()
        for panel in board["panels"]
        for target in panel["targets"]
    }


def sql_queries():
    """The SQL of every panel and every variable."""
    return {name: t["rawSql"] for name, t in targets().items() if "rawSql" in t} | {
        f"{name}/variable {variable['name']}": variable["query"]
        for name, board in dashboards().items()
        for variable in board["templating"].get("list", [])
        if variable["type"] == "query"
    }


def expand(sql, **variables):
    """The variables are `bollard`, `berth` and `start`. One that is not given is empty."""
    sql = re.sub(r"\$__timeFilter\((\w+)\)", rf"\1 BETWEEN {SINCE} AND {UNTIL}", sql)
    sql = sql.replace("$__timeFrom()", SINCE).replace("$__timeTo()", UNTIL)
    return re.sub(r"\$\{(\w+)\}", lambda name: variables.get(name[1], "").replace("'", "''"), sql)
