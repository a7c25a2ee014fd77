"""The search for a planted figure must know it in every disguise."""

import pytest

from doors import downloads
from tests.access.spellings import figures_in, of_yen, plain, text_of


@pytest.mark.parametrize(
    "text",
    ["▲1,234,550,000", "TB-1,-99.637,1234550000,100", "¥1,234.55m", "12.3455億", "1234550000.0"],
)
def test_face_is_found_however_it_is_written(text):
    assert of_yen(1_234_550_000) & figures_in(text)


@pytest.mark.parametrize("form", downloads.TABLE_FORMS)
def test_figure_is_found_inside_a_download(form):
    response = downloads.table("bids", form, ["face"], [[1_234_550_000]])

    assert of_yen(1_234_550_000) & figures_in(text_of(response))


def test_amount_is_found_with_any_sign_but_not_inside_another_number():
    assert plain("-99.637") in figures_in("pays −99.6370.")
    assert plain("-99.637") not in figures_in("199.637 and 99.6371")
