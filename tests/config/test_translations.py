"""Each check runs on the product, and on a small project with the defect that it looks for."""

import gettext
import json
import re
from collections import Counter
from html.parser import HTMLParser
from io import BytesIO

import pytest
from django.conf import settings
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.core.management import CommandError, call_command
from django.template.base import Lexer, TokenType
from django.test import Client
from django.utils import translation

from config.management.commands import translations
from config.management.commands.translations import CATALOGUE, Phrase
from doors.wording import sentence
from participants.models import Person
from participants.services.tokens import issue_token
from sheets.faults import fault

SAME_IN_JAPANESE = re.compile(
    r"\b(Nyusatsu|Excel|CSV|xlsx|API|OpenAPI|SHA-256|English|10Y|JST|bp|Authorization: Token)\b",
    re.ASCII,
)
SPOKEN_ATTRIBUTES = {"alt", "aria-label", "label", "placeholder", "title"}
FILLS_AN_ATTRIBUTE = re.compile(r"{% block (width|here) %}.*?{% endblock %}")
PLACEHOLDER = re.compile(r"%\(\w+\)[a-z]|%%|%|\{\w*\}")
JAPANESE = re.compile("[ぁ-んァ-ン一-龥]")


def catalogue(root):
    return translations.read(root / CATALOGUE)


def not_in_japanese(root):
    known = catalogue(root)
    absent = {each for each in translations.phrases(root) if known.get(*each) is None}
    return absent | set(translations.untranslated(known))


def unused(root):
    listed = {Phrase(each.id, each.context) for each in catalogue(root) if each.id}
    return listed - translations.phrases(root)


def is_compiled(root):
    def entries(binary):
        return gettext.GNUTranslations(BytesIO(binary))._catalog | {"": None}

    committed = (root / CATALOGUE).with_suffix(".mo").read_bytes()
    return entries(committed) == entries(translations.compiled(catalogue(root)))


def other_placeholders(root):
    def placeholders(text):
        return Counter(PLACEHOLDER.findall(text if isinstance(text, str) else text[-1]))

    return [
        each.id
        for each in catalogue(root)
        if each.id and each.string and placeholders(each.id) != placeholders(each.string)
    ]


def computed_templates(root):
    return [
        path.relative_to(root).as_posix()
        for path in translations.sources(root, ".py")
        for _line, template in translations.fault_templates(path.read_text("utf-8"))
        if template is None
    ]


class Visible(HTMLParser):
    def __init__(self):
        super().__init__()
        self.texts = []

    def handle_starttag(self, tag, attrs):
        self.texts += [value for name, value in attrs if name in SPOKEN_ATTRIBUTES and value]

    def handle_data(self, data):
        if not self.cdata_elem:
            self.texts.append(data)


def outside_tags(source):
    is_marked = False
    for token in Lexer(FILLS_AN_ATTRIBUTE.sub("", source)).tokenize():
        if token.token_type is TokenType.BLOCK and "blocktrans" in token.contents.split()[0]:
            is_marked = not is_marked
        elif token.token_type is TokenType.TEXT and not is_marked:
            yield token.contents
        elif token.token_type is TokenType.VAR:
            yield from re.findall(r"""\|default(?:_if_none)?:["']([^"']*)""", token.contents)


def unmarked_english(root):
    page = Visible()
    for path in translations.sources(root, ".html"):
        page.feed(" ".join(outside_tags(path.read_text("utf-8"))))
        page.close()
    return [
        text.strip()
        for text in page.texts
        if re.search("[A-Za-z]{2}", SAME_IN_JAPANESE.sub("", text))
    ]


def test_every_phrase_is_in_japanese():
    assert not_in_japanese(settings.ROOT) == set(), "See ./run translations"


def test_catalogue_has_nothing_unused():
    assert unused(settings.ROOT) == set(), "See ./run translations"


def test_compiled_catalogue_is_in_step():
    assert is_compiled(settings.ROOT), "See ./run translations"


def test_translations_keep_their_placeholders():
    assert other_placeholders(settings.ROOT) == []


def test_templates_show_no_unmarked_english():
    assert unmarked_english(settings.ROOT) == []


def test_fault_templates_are_literals():
    # Refused.because hands on the template that its own caller wrote.
    assert computed_templates(settings.ROOT) == ["sheets/faults.py"]


def write(root, name, text):
    (root / name).parent.mkdir(parents=True, exist_ok=True)
    (root / name).write_text(text, "utf-8")


def edit(root, old, new):
    text = (root / CATALOGUE).read_text("utf-8")
    assert old in text
    write(root, CATALOGUE, text.replace(old, new))


@pytest.fixture
def project(tmp_path):
    write(tmp_path, "desk/__init__.py", '_("%(count)s bids on {lot}")')
    translations.update(tmp_path)
    edit(tmp_path, '{lot}"\nmsgstr ""', '{lot}"\nmsgstr "{lot} に%(count)s件"')
    translations.update(tmp_path)
    return tmp_path


def test_sound_project_passes_and_is_left_as_it_is(project):
    before = [path.read_bytes() for path in sorted(project.rglob("django.*"))]

    translations.update(project)

    assert [path.read_bytes() for path in sorted(project.rglob("django.*"))] == before
    assert is_compiled(project)
    assert [*not_in_japanese(project), *unused(project), *other_placeholders(project)] == []


@pytest.mark.parametrize(
    ("name", "source", "phrase"),
    [
        ("desk/new.py", '_(\n"Too" " late"\n)', Phrase("Too late")),
        ("desk/new.py", """f"[{_('Late')}]" """, Phrase("Late")),
        ("desk/new.py", 'pgettext_lazy("bid", "Late")', Phrase("Late", "bid")),
        ("desk/new.py", 'ngettext("A bid", "Bids", n)', Phrase(("A bid", "Bids"))),
        ("desk/new.py", 'fault("late", "Late", field="at")', Phrase("Late")),
        ("desk/new.py", 'raise Conflict.because("late", "Late")', Phrase("Late")),
        ("templates/new.html", '    <p>\n  {% translate "Late" %}', Phrase("Late")),
        ("templates/new.html", '{% translate "Late" context "bid" %}', Phrase("Late", "bid")),
        ("templates/new.html", '{% include "a.html" with label=_("Late") %}', Phrase("Late")),
        (
            "desk/templates/new.html",
            "{% blocktranslate %}{{ n }}% late{% endblocktranslate %}",
            Phrase("%(n)s%% late"),
        ),
    ],
)
def test_new_phrase_is_caught_before_and_after_extraction(project, name, source, phrase):
    write(project, name, source)
    assert not_in_japanese(project) == {phrase}

    translations.update(project)
    assert not_in_japanese(project) == {phrase}


def test_fuzzy_translation_is_caught(project):
    edit(project, "#, ", "#, fuzzy, ")
    assert not_in_japanese(project) == {Phrase("%(count)s bids on {lot}")}


def test_unused_phrase_is_caught_and_then_dropped(project):
    write(project, "desk/__init__.py", "")
    assert unused(project)

    translations.update(project)
    assert "bids" not in (project / CATALOGUE).read_text("utf-8")


def test_uncompiled_edit_is_caught(project):
    edit(project, "件", "口")
    assert not is_compiled(project)


@pytest.mark.parametrize(
    ("old", "new"),
    [("{lot} に", ""), ("%(count)s件", "%(number)s件"), ("s件", "件"), ("件", "件、5%")],
)
def test_changed_placeholder_is_caught(project, old, new):
    edit(project, old, new)
    assert other_placeholders(project) == ["%(count)s bids on {lot}"]


@pytest.mark.parametrize(
    "source",
    [
        "<p>{% if late %}Late{% endif %}</p>",
        '<input aria-label="{{ lot }} Late">',
        "<p>{% blocktranslate %}Closed{% endblocktranslate %} Late</p>",
        '<p>{{ at|default:"Late" }}</p>',
    ],
)
def test_unmarked_english_is_caught(project, source):
    write(project, "templates/new.html", source)
    assert unmarked_english(project) == ["Late"]


@pytest.mark.parametrize("call", ['fault("late", words)', 'Refused.because("late", f"At {at}")'])
def test_computed_template_is_caught(project, call):
    write(project, "desk/new.py", call)
    assert computed_templates(project) == ["desk/new.py"]


def test_command_lists_what_is_untranslated_in_the_product_only(project, settings, capsys):
    settings.ROOT = project
    write(project, "desk/new.py", '_("Late")')
    for name in ("tests/__init__.py", "docs/__init__.py", ".venv/lib/__init__.py"):
        write(project, name, '_("Elsewhere")')

    call_command("translations")

    out, err = capsys.readouterr()
    assert (out, err.splitlines()[:-1]) == ("", ["Late"])


def test_damaged_catalogue_is_not_rewritten(project):
    edit(project, 'msgstr "{lot}', 'msgsrt "{lot}')

    with pytest.raises(CommandError, match="cannot be read"):
        translations.update(project)

    assert "件" in (project / CATALOGUE).read_text("utf-8")


def test_place_of_a_fault_reads_naturally_in_each_language():
    found = fault("missing", "A value is needed here.").at(sheet="入札", row=3, column="額面")

    with translation.override("ja"):
        assert sentence(found) == "シート「入札」、3行目、「額面」列：値を入力してください。"
    with translation.override("en"):
        assert sentence(found) == "Sheet 入札, row 3, column “額面”: A value is needed here."


def test_api_refusals_from_the_frameworks_are_in_japanese(cast):
    token = issue_token(by=cast.bidder, name="A test")
    requests = [
        ("GET", "me/", "", {}),
        ("GET", "me/", "Token", {}),
        ("GET", "me/", "Token two words", {}),
        ("GET", "me/", "Token unknown", {}),
        ("GET", "me/", "Token ?", {}),
        ("PUT", "me/", f"Token {token}", {}),
        ("GET", "notices/?page=9", f"Token {token}", {}),
        ("GET", "notices/?unread=perhaps", f"Token {token}", {}),
        ("POST", "me/password/", f"Token {token}", {"password": []}),
        ("POST", "me/password/", f"Token {token}", {"password": "", "current_password": None}),
        ("POST", "notices/read/", f"Token {token}", {"ids": 1}),
        ("POST", "notices/read/", f"Token {token}", {"ids": [1] * 5001}),
    ]
    client = Client(headers={"Accept-Language": "ja"})
    client.cookies[settings.LANGUAGE_COOKIE_NAME] = "ja"

    with translation.override("en"):
        answers = [
            client.generic(
                method,
                f"/api/v1/{path}",
                json.dumps(body),
                "application/json",
                headers={"Authorization": credentials},
            )
            for method, path, credentials, body in requests
        ]

    messages = [error["message"] for answer in answers for error in answer.json()["errors"]]
    assert [each for each in messages if not JAPANESE.search(each)] == []


@pytest.mark.parametrize("password", ["short", "password1234", "head.dealer@example.com"])
def test_reasons_against_a_password_are_in_japanese(password):
    with translation.override("ja"):
        with pytest.raises(ValidationError) as refusal:
            validate_password(password, Person(email="head.dealer@example.com"))
        assert not re.search("[A-Za-z]", "".join(refusal.value.messages))


def test_lockout_is_explained_in_japanese(cast, client):
    client.cookies[settings.LANGUAGE_COOKIE_NAME] = "ja"

    with translation.override("en"):
        for _attempt in range(settings.AXES_FAILURE_LIMIT + 1):
            page = client.post("/sign-in/", {"username": cast.bidder.email, "password": "wrong"})

    assert "このアカウントはロックされています" in page.text
