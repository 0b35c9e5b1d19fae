"""The command, run in this process, which is much quicker than starting it."""

import os
import sys
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from io import BytesIO, StringIO, TextIOWrapper
from unittest.mock import patch

import pytest

from bollardwatch.cli.main import main


@dataclass
class Done:
    status: int
    out: str
    err: str


def run_command(settings, *arguments):
    given = settings.model_dump(exclude_unset=True, exclude_none=True)
    env = {f"BOLLARDWATCH_{name.upper()}": str(value) for name, value in given.items()}
    out, err = TextIOWrapper(BytesIO(), encoding="utf-8", write_through=True), StringIO()
    with (
        patch.dict(os.environ, env),
        patch.object(sys, "argv", ["bollardwatch", *map(str, arguments)]),
        redirect_stdout(out),
        redirect_stderr(err),
        pytest.raises(SystemExit) as ended,
    ):
        main()
    return Done(ended.value.code, out.buffer.getvalue().decode(), err.getvalue())
