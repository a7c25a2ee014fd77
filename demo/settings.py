"""The product's settings, with one-click sign-in, the demo's banner and its robots."""

from copy import deepcopy
from typing import Any

from config import settings as product
from config.settings import *  # noqa: F403

ROOT_URLCONF = "demo.urls"

_templates: Any = deepcopy(product.TEMPLATES)
_templates[0]["OPTIONS"]["context_processors"].append("demo.banner.banner")
TEMPLATES = _templates

_ROBOTS = "demo.beat.let_robots_bid"
CELERY_IMPORTS = ["demo.beat"]
CELERY_BEAT_SCHEDULE = product.CELERY_BEAT_SCHEDULE | {
    _ROBOTS: {"task": _ROBOTS, "schedule": 2, "options": {"expires": 2}}
}
