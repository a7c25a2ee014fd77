import pytest

from bonds.names import IssueNames
from bonds.rules.kinds import own_code
from sheets.faults import Refused


@pytest.mark.parametrize(
    "name", ["10Y-382", " １０ｙ－３８２", "10Y-0382", "003820067", "3820067", "JP1103821S45"]
)
def test_issue_is_found_by_any_of_its_names(listed, django_assert_num_queries, name):
    with django_assert_num_queries(1):
        assert IssueNames().find(name).code == "10Y-382"


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("10Y-999", "unknown_issue"),
        ("003829999", "unknown_issue"),
        ("JP1103811S13", "unknown_issue"),
        ("JP1103281S45", "bad_isin"),
        ("", "bad_code"),
    ],
)
def test_unknown_or_mistyped_name_is_refused(listed, name, code):
    with pytest.raises(Refused, match=code):
        IssueNames().find(name)


def test_dealers_code_gives_the_kind():
    endings = ["42", "45", "67", "69", "68", "54", "57", "58", "74", "83"]
    kinds = ["2Y", "5Y", "10Y", "20Y", "30Y", "40Y", "GX5Y", "GX10Y", "TB", "IL"]
    assert [own_code(f"0001200{end}") for end in endings] == [f"{kind}-12" for kind in kinds]
