"""What can be checked of deploy/ with no Docker engine and no running systemd."""

import re
import shutil
import stat
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from bollardwatch.settings import Settings
from tests.operations.tools import DEPLOY, ROOT, program

COMPOSE = (DEPLOY / "compose.yaml").read_text()
SERVICES = yaml.safe_load(COMPOSE)["services"]
SETTINGS = {f"BOLLARDWATCH_{name.upper()}" for name in Settings.model_fields}


@pytest.mark.parametrize("name", SERVICES)
def test_a_container_is_pinned_private_and_mounts_what_exists(name):
    service = SERVICES[name]
    assert "build" in service or re.search(r":v?\d+\.\d+\.\d+", service["image"])
    assert all(port.startswith("127.0.0.1:") for port in service.get("ports", []))
    for source, *_ in (volume.split(":") for volume in service.get("volumes", [])):
        named = source in yaml.safe_load(COMPOSE)["volumes"]
        assert named or (source.startswith(".") and (DEPLOY / source).is_dir())
    for key, value in service.get("environment", {}).items():
        assert "PASSWORD" not in key or value == "" or value.startswith("${")


def test_make_env_gives_compose_its_secrets_once(tmp_path):
    script = shutil.copy(DEPLOY / "make-env", tmp_path)
    subprocess.run([script], check=True)
    text = (tmp_path / ".env").read_text()
    values = dict(re.findall(r"^(\w+)=(.*)", text, re.MULTILINE))
    secrets = {name: values[name] for name in re.findall(r"\$\{(\w+)", COMPOSE)}
    assert [len(secret) for secret in set(secrets.values())] == [48] * 3
    assert values.keys() - secrets.keys() <= SETTINGS
    assert stat.S_IMODE((tmp_path / ".env").stat().st_mode) == 0o600
    assert subprocess.run([script], capture_output=True).returncode != 0
    assert (tmp_path / ".env").read_text() == text


def test_grafana_is_given_each_variable_that_its_provisioning_names():
    text = "".join(path.read_text() for path in (DEPLOY / "grafana").rglob("*.yaml"))
    assert set(re.findall(r"\$(\w+)", text)) < SERVICES["grafana"]["environment"].keys()


def test_the_image_does_not_run_as_root():
    (user,) = re.findall(r"^USER (.*)", (DEPLOY / "Dockerfile").read_text(), re.MULTILINE)
    assert int(user) > 0


def test_systemd_accepts_the_units(tmp_path):
    units = [tmp_path / path.name for path in DEPLOY.glob("bollardwatch*")]
    for unit in units:
        text = (DEPLOY / unit.name).read_text()
        unit.write_text(text.replace("/opt/bollardwatch/bin", str(Path(sys.executable).parent)))
    done = subprocess.run(
        [program("systemd-analyze"), "verify", *units], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert "bollardwatch" not in done.stderr


def test_the_operations_page_lists_every_setting():
    page = (ROOT / "docs" / "operations.md").read_text(encoding="utf-8")
    listed = re.findall(r"^\| `([A-Z_]+)` \|", page, re.MULTILINE)
    assert {f"BOLLARDWATCH_{name}" for name in listed} == SETTINGS
