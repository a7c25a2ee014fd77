"""Which accounts django-axes has locked. A lock stops signing in, and nothing else."""

from datetime import timedelta

from axes.models import AccessAttempt
from django.conf import settings
from django.db.models import Sum
from django.utils import timezone


def minutes() -> int:
    return settings.AXES_COOLOFF_TIME // timedelta(minutes=1)


def locked_emails() -> set[str]:
    recent = AccessAttempt.objects.filter(
        attempt_time__gte=timezone.now() - settings.AXES_COOLOFF_TIME
    )
    totals = recent.values("username").annotate(failures=Sum("failures_since_start"))
    locked = totals.filter(failures__gte=settings.AXES_FAILURE_LIMIT)
    return {email for email in locked.values_list("username", flat=True) if email}


def forget_failures(email: str) -> bool:
    """Whether there were any."""
    deleted, _by_model = AccessAttempt.objects.filter(username=email).delete()
    return bool(deleted)
