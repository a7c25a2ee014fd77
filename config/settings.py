import os
from pathlib import Path

from config.deployment import settings_from

ROOT = Path(__file__).resolve().parent.parent

_deployment = settings_from(os.environ)
globals().update(_deployment)
KEY_DIR: Path | None = _deployment["KEY_DIR"]
BASE_URL: str = _deployment["BASE_URL"]
SENDS_EMAIL: bool = _deployment["SENDS_EMAIL"]

INSTALLED_APPS = [
    "config",
    "auctions",
    "bonds",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
]
ROOT_URLCONF = "config.urls"
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
TIME_ZONE = "Asia/Tokyo"
STATIC_URL = "/static/"

CELERY_TASK_IGNORE_RESULT = True
CELERY_TIMEZONE = TIME_ZONE
CELERY_BEAT_SCHEDULER = "celery.beat:Scheduler"  # in memory: the database knows what is due
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
