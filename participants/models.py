from django.conf import settings
from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.db.models import Q
from django.db.models.functions import Lower
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from sheets.text import narrow


class Role(models.TextChoices):
    BIDDER = "bidder", _("Bidder")
    OBSERVER = "observer", _("Firm observer")
    STAFF = "staff", _("Staff")
    AUDITOR = "auditor", _("Auditor")
    ADMINISTRATOR = "administrator", _("Administrator")


FIRM_ROLES = (Role.BIDDER, Role.OBSERVER)


class Group(models.Model):
    """Firms that are affiliates of each other."""

    code = models.CharField(max_length=40, unique=True)

    class Meta:
        ordering = ["code"]


class Firm(models.Model):
    code = models.CharField(max_length=40, unique=True)
    name = models.CharField(max_length=200)
    group = models.ForeignKey(Group, models.PROTECT, null=True, blank=True, related_name="firms")
    is_suspended = models.BooleanField(default=False)

    class Meta:
        ordering = ["code"]

    def __str__(self) -> str:
        return f"{self.code} {self.name}"


class Account(models.Model):
    """A netting account. Every firm has one or more, and what it wins goes to the first."""

    firm = models.ForeignKey(Firm, models.PROTECT, related_name="accounts")
    code = models.CharField(max_length=40, unique=True)

    class Meta:
        ordering = ["id"]


def plain_email(typed: str) -> str:
    """The one spelling under which an address is stored, found and locked."""
    return narrow(typed).lower()


class People(BaseUserManager["Person"]):
    def get_by_natural_key(self, email: str | None) -> "Person":
        return self.get(email=plain_email(email or ""))

    def matching(self, search: str = "", role: str = "") -> "models.QuerySet[Person]":
        found = self.select_related("firm").filter(
            Q(name__icontains=search)
            | Q(email__icontains=narrow(search))
            | Q(firm__code__icontains=narrow(search))
            | Q(firm__name__icontains=search)
        )
        return found.filter(role=role) if role else found


class Person(AbstractBaseUser):
    """Each holds one role, so nobody acts for both a firm and the house."""

    email = models.EmailField(_("email"), unique=True)
    name = models.CharField(max_length=200)
    role = models.CharField(max_length=20, choices=Role)
    firm = models.ForeignKey(Firm, models.PROTECT, null=True, blank=True, related_name="people")
    language = models.CharField(max_length=2, choices=settings.LANGUAGES, default="ja")
    is_active = models.BooleanField(default=True)

    objects = People()
    USERNAME_FIELD = EMAIL_FIELD = "email"

    class Meta:
        ordering = ["email"]
        constraints = [
            models.CheckConstraint(name="known_role", condition=Q(role__in=Role.values)),
            models.CheckConstraint(name="email_in_lower_case", condition=Q(email=Lower("email"))),
            models.CheckConstraint(
                name="firm_or_house",
                condition=Q(role__in=FIRM_ROLES, firm__isnull=False)
                | (~Q(role__in=FIRM_ROLES) & Q(firm__isnull=True)),
            ),
        ]


class Token(models.Model):
    """An API token. Its fields are named as django-rest-knox, which checks it, expects."""

    user = models.ForeignKey(Person, models.PROTECT, related_name="auth_token_set")
    name = models.CharField(max_length=100)
    token_key = models.CharField(max_length=25, db_index=True)  # its first few characters
    digest = models.CharField(max_length=128)
    created = models.DateTimeField()
    expiry = models.DateTimeField()

    class Meta:
        ordering = ["-id"]


class Notice(models.Model):
    """Written with the change that it tells of, and marked sent only after sending."""

    person = models.ForeignKey(Person, models.PROTECT, related_name="notices", db_index=False)
    event = models.TextField()  # a person is told of an event once
    words = models.JSONField()  # subject and body, by language
    link = models.TextField()
    created_at = models.DateTimeField()
    sent_at = models.DateTimeField(null=True)
    attempts = models.PositiveIntegerField(default=0)
    retry_at = models.DateTimeField(null=True)
    read_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]
        constraints = [models.UniqueConstraint(fields=["person", "event"], name="told_once")]
        indexes = [models.Index(fields=["id"], condition=Q(sent_at=None), name="unsent_notices")]

    @property
    def subject(self) -> str:
        return self._in_current_language("subject")

    @property
    def body(self) -> str:
        return self._in_current_language("body")

    def _in_current_language(self, part: str) -> str:
        return str(self.words.get(get_language(), self.words["en"])[part])
