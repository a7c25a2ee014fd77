"""Keeps the Japanese catalogue in step with the source, with no need of GNU gettext."""

import ast
from collections.abc import Container, Iterator
from io import BytesIO
from pathlib import Path
from typing import Any, NamedTuple

from django.conf import settings
from django.core.management import CommandError
from django.utils.translation import gettext_noop
from django.utils.translation.template import templatize

from doors import commands

try:
    from babel.messages import Catalog, extract, mofile, pofile
except ModuleNotFoundError:
    raise CommandError(
        "This needs Babel, one of the development tools. ./run lint installs them."
    ) from None

CATALOGUE = Path("locale/ja/LC_MESSAGES/django.po")

# Django REST framework says these to our callers, and its own catalogue has no Japanese for them.
LEFT_IN_ENGLISH_UPSTREAM = (
    gettext_noop("Ensure this field has no more than {max_length} elements."),
    gettext_noop("Must be a valid boolean."),
    gettext_noop("Not a valid string."),
)

_NOT_THE_PRODUCT = {"tests", "docs"}
_FAULT_MAKERS = {"fault", "because"}
_KEYWORDS = {
    name: extract.DEFAULT_KEYWORDS[name.removesuffix("_lazy").removesuffix("_noop")]
    for name in (
        *("_", "gettext", "gettext_lazy", "gettext_noop", "pgettext", "pgettext_lazy"),
        *("ngettext", "ngettext_lazy", "npgettext", "npgettext_lazy"),
    )
}


class Phrase(NamedTuple):
    english: str | tuple[str, ...]  # a singular and a plural where there is a count
    context: str | None = None


class _Catalogue(Catalog):
    """Babel's own header has the time of day and a made-up translator."""

    @property  # type: ignore[misc]
    def mime_headers(self) -> list[tuple[str, str]]:
        return [
            ("Project-Id-Version", "Nyusatsu"),
            ("Language", "ja"),
            ("MIME-Version", "1.0"),
            ("Content-Type", "text/plain; charset=UTF-8"),
            ("Content-Transfer-Encoding", "8bit"),
            ("Plural-Forms", "nplurals=1; plural=0;"),
        ]


class Command(commands.Command):
    help = "Bring the Japanese catalogue up to date, compile it, and list what is untranslated."

    def handle(self, *args: Any, **options: Any) -> None:
        missing = untranslated(update(settings.ROOT))
        for english, context in missing:
            self.say(f"[{context}] {english}" if context else str(english))
        if missing:
            self.say(f"Untranslated: {len(missing)}. Fill them in {CATALOGUE} and run this again.")


def update(root: Path) -> Catalog:
    path = root / CATALOGUE
    known = read(path) if path.exists() else Catalog()
    catalogue = _Catalogue(locale="ja", fuzzy=False, header_comment="# Nyusatsu in Japanese.")
    for english, context in sorted(phrases(root), key=_place):
        old = known.get(english, context)
        japanese = old.string if old and not old.fuzzy else None
        comments = old.user_comments if old else ()
        catalogue.add(english, japanese, context=context, user_comments=comments)
    text = BytesIO()
    pofile.write_po(text, catalogue, width=0)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text.getvalue().rstrip() + b"\n")
    path.with_suffix(".mo").write_bytes(compiled(catalogue))
    return catalogue


def read(path: Path) -> Catalog:
    """A damaged file is an error, since rewriting it would drop the entries that were skipped."""
    try:
        return pofile.read_po(BytesIO(path.read_bytes()), abort_invalid=True)
    except pofile.PoFileError as error:
        raise CommandError(f"{path} cannot be read: {error}") from None


def compiled(catalogue: Catalog) -> bytes:
    binary = BytesIO()
    mofile.write_mo(binary, catalogue)
    return binary.getvalue()


def untranslated(catalogue: Catalog) -> list[Phrase]:
    return [
        Phrase(each.id if isinstance(each.id, str) else tuple(each.id), each.context)
        for each in catalogue
        if each.id and (each.fuzzy or not any(each.string or ""))
    ]


def phrases(root: Path) -> set[Phrase]:
    found: set[Phrase] = set()
    for path in sources(root, ".html"):
        calls = templatize(path.read_text("utf-8"), origin=str(path))
        # The page's indentation is not Python's, and would stop the tokenizer.
        found.update(_marked("\n".join(line.lstrip() for line in calls.split("\n"))))
    for path in sources(root, ".py"):
        code = path.read_text("utf-8")
        # Call by call, since before Python 3.12 a tokenizer cannot see into an f-string.
        found.update(_marked("\n".join(map(ast.unparse, _calls(code, _KEYWORDS)))))
        found.update(Phrase(template) for _line, template in fault_templates(code) if template)
    return found


def sources(root: Path, suffix: str) -> Iterator[Path]:
    """The files of the product's packages and templates, which leaves out any virtualenv."""
    for folder in sorted(root.iterdir()):
        is_source = folder.name == "templates" or (folder / "__init__.py").exists()
        if is_source and folder.name not in _NOT_THE_PRODUCT:
            yield from sorted(folder.rglob(f"*{suffix}"))


def fault_templates(code: str) -> Iterator[tuple[int, str | None]]:
    """The line and template of each fault made in `code`. None is one that is not a literal."""
    for call in _calls(code, _FAULT_MAKERS):
        yield call.lineno, _literal(call.args[1]) if call.args[1:] else None


def _calls(code: str, names: Container[str]) -> Iterator[ast.Call]:
    for node in ast.walk(ast.parse(code)):
        match node:
            case ast.Call(func=ast.Name(id=name) | ast.Attribute(attr=name)) if name in names:
                yield node


def _literal(node: ast.expr) -> str | None:
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else None


def _marked(code: str) -> Iterator[Phrase]:
    for _line, english, _comments, context in extract.extract(
        "python", BytesIO(code.encode()), _KEYWORDS
    ):
        yield Phrase(english, context)


def _place(phrase: Phrase) -> tuple[str, str, str]:
    """Alphabetical, so that moving code about changes nothing in the catalogue."""
    singular = phrase.english if isinstance(phrase.english, str) else phrase.english[0]
    return singular.casefold(), singular, phrase.context or ""
