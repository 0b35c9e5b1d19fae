"""Finds the folders that lie at the top of a checkout and inside the package in a wheel."""

from pathlib import Path
from typing import Literal


def resource_dir(name: Literal["sql", "dashboards"]) -> Path:
    package = Path(__file__).resolve().parent
    installed = package / name
    return installed if installed.is_dir() else package.parents[1] / name
