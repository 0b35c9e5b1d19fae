"""The package does its job when it is installed away from the checkout."""

import ast
import re
import shutil
import subprocess
import sys
import sysconfig
import tomllib
import venv
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.operations.tools import DEPLOY, ROOT, program
from tests.support.service import READINGS, REGISTER

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def run(*command, cwd=None):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def files(folder):
    found = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder) for path in found if "__pycache__" not in path.parts}


@pytest.fixture
def source(tmp_path):
    """A copy of just what the Dockerfile builds from."""
    folder = tmp_path / "source"
    folder.mkdir()
    copies = re.findall(r"^COPY (?!--)(.*) \S+$", (DEPLOY / "Dockerfile").read_text(), re.MULTILINE)
    for name in " ".join(copies).split():
        assert f"!{name}" in (DEPLOY / "Dockerfile.dockerignore").read_text().split()
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("*.pyc"))
        else:
            shutil.copy(ROOT / name, folder)
    return folder


def wheel(source):
    run(sys.executable, "-m", "build", "--no-isolation", cwd=source)
    return next((source / "dist").glob("*.whl"))


def git_url(source):
    git = [program("git"), "-c", "user.name=test", "-c", "user.email=test@example.org"]
    shutil.copy(ROOT / ".gitignore", source)
    for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Test"]):
        run(*git, *step, cwd=source)
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize("package", [wheel, git_url])
def test_an_installed_copy_is_complete_and_raises_an_alarm(package, source, tmp_path, live, smtp):
    home = tmp_path / "venv"
    venv.create(home, symlinks=True)
    site = next(home.glob("lib/*/site-packages"))
    # Lends the dependencies and pip. The editable install's own path file is not read from here.
    (site / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--ignore-installed"]
    run(home / "bin" / "python", "-m", "pip", "install", *offline, "--no-compile", package(source))

    expected = files(source / "service" / "bollardwatch")
    for name in ("sql", "dashboards", "docs/examples"):
        expected |= {Path(name, path) for path in files(source / name)}
    assert files(site / "bollardwatch") == expected
    shutil.rmtree(source)

    command = home / "bin" / "bollardwatch"
    client = live(command=command, smtp_url=smtp.url, alert_to="duty@example.org").client()
    for kind, text in (("assets", REGISTER), ("readings", READINGS + "A-1,sea,2025-06-01,17\n")):
        client.post(f"/api/v1/imports/{kind}", files={"file": ("a.csv", text)}).raise_for_status()
    assert "A-1" in smtp.wait_for(1)[-1].get_body(["plain"]).get_content()
    page = client.get("/", params={"lang": "ko"}, follow_redirects=True).text
    assert "A-1" in page
    assert "계선주" in page
    for path in ("/static/app.css", "/api/v1/calc/examples/storm.toml"):
        assert client.get(path).status_code == 200, path


def names(requirements):
    return {canonicalize_name(Requirement(line).name) for line in requirements}


def test_every_library_that_the_service_imports_is_a_dependency():
    imported = set()
    for path in (ROOT / "service").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.partition(".")[0])
    # The pool is an extra of psycopg.
    imported -= {*sys.stdlib_module_names, "_typeshed", "bollardwatch", "psycopg_pool"}
    declared, providers = names(PROJECT["dependencies"]), packages_distributions()
    assert [name for name in sorted(imported) if not names(providers[name]) & declared] == []


def test_every_dependency_is_pinned():
    lines = (ROOT / "constraints.txt").read_text().splitlines()
    pins = [line for line in lines if not line.startswith("#")]
    assert all("==" in pin and "://" not in pin for pin in pins)
    assert names(PROJECT["dependencies"] + PROJECT["optional-dependencies"]["dev"]) <= names(pins)
