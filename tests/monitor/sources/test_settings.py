"""Sources through the API, the page and the command."""

import json
from datetime import timedelta

import pytest

from bollardwatch.errors import Refused
from bollardwatch.monitor.sources import folder
from bollardwatch.monitor.sources.manage import add_source, edit_source, remove_source
from tests.monitor.sources.feed import THIN, Feed
from tests.support.command import run_command
from tests.support.service import BY, client_of

API, PAGE = "/api/v1/sources", "/settings/sources"


def test_bad_sources_are_refused_with_the_cause(port, drop, web):
    feed = Feed(port, drop)
    for name, location, choices, cause in [
        ("a", "relative", {}, "neither the full path"),
        ("a", drop / "missing", {}, "neither the full path"),
        ("a", drop, {}, "Survey feed watches that folder"),
        ("survey FEED", web.url, {}, "already"),
        ("a", web.url.replace("http", "ftp"), {}, "starts with https://"),
        ("a", web.url.replace("//", "//user:word@"), {}, "must not hold a user name"),
        ("a", web.url, {"auth_header": "A: b\r\nC: d"}, "on one line"),
        ("a", web.url, {"interval_s": 1}, "from 5 to"),
        ("a", web.url, {"mapping": "Unknown"}, "No mapping"),
    ]:
        with pytest.raises(Refused, match=cause):
            add_source(port, name, "readings", str(location), choices, **BY)
    with pytest.raises(Refused, match="cannot become an address"):
        edit_source(port, feed.name, {"location": web.url}, **BY)
    with pytest.raises(Refused, match="the service's own data"):
        folder.check_folder(str(drop), data_dir=drop)


def test_pausing_or_removing_a_source_clears_its_alarm(port, web):
    web.answer = lambda request: (500, {}, b"")
    feed = Feed(port, web.url)
    feed.run()
    edit_source(port, feed.name, {"enabled": False}, **feed.by)
    assert (feed.alarm, feed.run(days=1)) == ("", None)
    edit_source(port, feed.name, {"enabled": True}, **feed.by)
    feed.run()
    assert "HTTP 500" in feed.alarm
    remove_source(port, feed.name, **feed.by)
    assert feed.alarm == ""


def test_the_api_and_the_page(port, web):
    admin, name = client_of(port), "부산/<1>"
    form = {"name": name, "kind": "occupancy", "location": f"{web.url}/a?key=s3cret"}
    refused = admin.post(PAGE, data=form | {"interval_s": "often"})
    assert refused.status_code == 422 and "often is not a number" in refused.text
    page = admin.post(PAGE, data=form | {"auth_header": "X-Key: s3cret"}).text
    assert "부산/&lt;1&gt;" in page and "s3cret" not in page
    admin.post(f"{PAGE}/edit", data={"name": name, "interval_s": "60", "paused": "on"})
    [source] = admin.get(API).json()["items"]
    assert (source["interval_s"], source["enabled"], source["has_auth_header"]) == (60, False, True)
    assert admin.post(f"{API}/run/{name}").status_code == 409
    assert admin.patch(f"{API}/{name}", json={"enabled": True}).json()["interval_s"] == 60
    assert "is being read" in admin.post(f"{PAGE}/run", data={"name": name}).text
    assert "No source yet" in admin.post(f"{PAGE}/remove", data={"name": name}).text
    assert admin.post(API, json=form).status_code == 201
    assert [admin.delete(f"{API}/{name}").status_code for _ in range(2)] == [204, 404]


def test_the_command_reads_a_source_with_no_service_running(port, drop, web, monkeypatch):
    def source(*arguments):
        return run_command(port.settings, "source", *arguments)

    monkeypatch.setattr(folder, "SETTLE", timedelta(seconds=0.01))
    assert source("add", "drop", "readings", drop).status == 0
    (drop / "a.csv").write_text(THIN + "X-9,sea,2025-12-01,20\n")
    done = source("run", "drop", "--format", "json")
    assert (done.status, json.loads(done.out)[0]["accepted"]) == (1, 1)

    web.answer = lambda request: (404, {}, b"")
    source("add", "web", "readings", web.url)
    done = source("run", "web")
    assert done.status == 2 and "HTTP 404" in done.err
    source("edit", "web", "--pause")
    assert [line.split()[3] for line in source("list").out.splitlines()[2:]] == ["stale", "paused"]
    assert [source("remove", "web").status for _ in range(2)] == [0, 2]
