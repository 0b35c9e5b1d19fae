"""Finds the folders that lie beside the package in a checkout and inside the package in a wheel."""

from pathlib import Path
from typing import Literal


def resource_dir(name: Literal["sql", "dashboards", "docs/examples"]) -> Path:
    package = Path(__file__).resolve().parent
    installed = package / name
    return installed if installed.is_dir() else package.parents[1] / name
