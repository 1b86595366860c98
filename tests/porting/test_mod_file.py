"""Reading a user's file, with NEURON's parser and without it."""

from pathlib import Path

import pytest

from pysyn import InputError
from pysyn.comparing import mod_file

MODELS = Path(__file__).parent / "models"


@pytest.mark.neuron
@pytest.mark.parametrize("path", sorted(MODELS.glob("*.mod")), ids=lambda path: path.stem)
def test_the_patterns_find_what_the_parser_does(path):
    text = mod_file.read(path)
    assert mod_file._parsed(text) is not None
    parsed, matched = mod_file.outline(text), mod_file.outline_by_patterns(text)
    assert parsed._replace(used=None) == matched._replace(used=None)
    asked_about = {"celsius", "onset", *parsed.pointers}
    assert parsed.used & asked_about == matched.used & asked_about


def test_an_include_inside_a_comment_is_not_followed(tmp_path):
    (tmp_path / "mine.mod").write_text('TITLE INCLUDE "a"\nNEURON { POINT_PROCESS Mine }\nINCLUDE "body.inc" : why\n')
    (tmp_path / "body.inc").write_text('COMMENT\n INCLUDE "body.inc"\nENDCOMMENT\nNET_RECEIVE(w) { printf("a: b?") }\n')
    text = mod_file.read(tmp_path / "mine.mod")
    assert text.split() == 'NEURON { POINT_PROCESS Mine } NET_RECEIVE(w) { printf("a: b?") }'.split()  # noqa: SIM905


@pytest.mark.parametrize(("included", "message"), [("mine.mod", "circle"), ("absent.inc", "absent.inc")])
def test_an_include_that_cannot_be_filled_in(tmp_path, included, message):
    (tmp_path / "mine.mod").write_text(f'INCLUDE "{included}"\n')
    with pytest.raises(InputError, match=message):
        mod_file.read(tmp_path / "mine.mod")


def test_an_include_is_also_found_one_folder_up(tmp_path):
    (tmp_path / "mod").mkdir()
    (tmp_path / "mod" / "mine.mod").write_text('INCLUDE "shared.inc"')
    (tmp_path / "shared.inc").write_text("STATE { g }")
    assert mod_file.read(tmp_path / "mod" / "mine.mod").strip() == "STATE { g }"
