from pathlib import Path

from .boards import render_all

for name, text in render_all().items():
    (Path(__file__).parents[1] / name).write_text(text, encoding="utf-8")
