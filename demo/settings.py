"""The product's settings, with one-click sign-in, the demo's banner and its robots."""

from copy import deepcopy
from typing import Any

from config import settings as product
from config.settings import *  # noqa: F403

ROOT_URLCONF = "demo.urls"

_templates: Any = deepcopy(product.TEMPLATES)
_templates[0]["OPTIONS"]["context_processors"].append("demo.banner.banner")
TEMPLATES = _templates

_EVERY_SECONDS = {"demo.beat.let_robots_bid": 2, "demo.beat.keep_margin_going": 30}
CELERY_IMPORTS = ["demo.beat"]
CELERY_BEAT_SCHEDULE = product.CELERY_BEAT_SCHEDULE | {
    task: {"task": task, "schedule": seconds, "options": {"expires": seconds}}
    for task, seconds in _EVERY_SECONDS.items()
}
