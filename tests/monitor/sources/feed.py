"""A source whose time the test sets."""

from datetime import timedelta

from bollardwatch.monitor.alarms import AlarmFilter, list_alarms
from bollardwatch.monitor.sources.manage import add_source, list_sources
from bollardwatch.monitor.sources.runs import run_source
from tests.support.service import NOW, READINGS

THIN = READINGS + "A-1,sea,2025-12-01,14.5\n"
SOUND = READINGS + "A-2,sea,2025-12-01,24.5\n"


class Feed:
    name = "Survey feed"

    def __init__(self, service, location, kind="readings", **choices):
        self.service, self.now = service, NOW
        add_source(service, self.name, kind, str(location), choices, **self.by)

    @property
    def by(self):
        return {"actor": "tester", "now": self.now}

    def run(self, **later):
        self.now += timedelta(**later)
        return run_source(self.service, self.name, self.now)

    def run_when_due(self):
        self.now = self.state["next_run_at"] or self.now
        return self.run()

    def settle(self):
        """The two looks that a finished file needs."""
        self.run_when_due()
        return self.run_when_due()

    @property
    def state(self):
        [source] = list_sources(self.service, self.now)
        return source

    @property
    def alarm(self):
        """The words of its open alarm, or ""."""
        alarms = list_alarms(self.service, AlarmFilter(rule="feed_stale", level="warning")).items
        return "".join(str(alarm["message"]) for alarm in alarms)
