"""What the demo adds to every page."""

from typing import Any

from django.http import HttpRequest

from auctions.models import Round
from demo import mark
from demo.made_up import firms
from demo.robots import rivals


def banner(request: HttpRequest) -> dict[str, Any]:
    if not mark.is_seeded():
        return {}
    return {
        "banner_template": "demo/banner.html",
        "sign_in_extra_template": "demo/sign_in.html",
        "demo_personas": firms.PERSONAS,
        "demo_round": lambda: _round_to_close(request.path),
    }


def _round_to_close(path: str) -> Round | None:
    """The open drill that this page is about, or else the newest."""
    drills = [round for round in rivals.open_rounds() if round.default.is_drill]
    shown = [round for round in drills if path.startswith(round.get_absolute_url())]
    return (shown or drills)[-1] if drills else None
