"""Every sentence in the source and the templates has a Korean form with the same blanks."""

from functools import cache
from pathlib import Path
from string import Formatter

from babel.messages.extract import extract_from_dir

import bollardwatch
from bollardwatch.text import Text, catalogue

PACKAGE = Path(bollardwatch.__file__).parent


@cache
def sentences():
    found = extract_from_dir(
        PACKAGE,
        method_map=[("**.py", "python"), ("**/templates/**", "jinja2.ext:babel_extract")],
        options_map={"**/templates/**": {"silent": "false"}},
        keywords={"Text": None, "_": None},
    )
    return {message: f"{path}:{line}" for path, line, message, *_ in found if message}


def blanks(template):
    return {(name, spec) for _, name, spec, _ in Formatter().parse(template) if name is not None}


def test_every_sentence_has_a_korean_form():
    missing = [f"{at} {text}" for text, at in sentences().items() if text not in catalogue("ko")]
    assert not missing, "\n".join(missing)


def test_no_translation_is_left_without_its_sentence():
    unused = [text for text in catalogue("ko") if text not in sentences()]
    assert not unused, "\n".join(unused)


def test_translations_keep_the_blanks():
    assert [text for text, ko in catalogue("ko").items() if blanks(text) != blanks(ko)] == []


def test_a_stored_sentence_shows_in_either_language_and_values_stay_text():
    stored = Text("Cannot read {path}: {cause}.", path="{cause}", cause=Text("post")).to_json()
    assert Text.from_json(stored).render("en") == "Cannot read {cause}: post."
    assert Text.from_json(stored).render("ko") == "{cause} 파일을 읽을 수 없습니다: 직주."
