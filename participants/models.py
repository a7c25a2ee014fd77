import secrets

from django.conf import settings
from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.core.signing import BadSignature, Signer
from django.db import models
from django.db.models import Q
from django.db.models.functions import Lower
from django.urls import reverse
from django.utils.crypto import salted_hmac
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from journal import clock
from sheets.text import narrow


class Role(models.TextChoices):
    BIDDER = "bidder", _("Bidder")
    OBSERVER = "observer", _("Firm observer")
    STAFF = "staff", _("Staff")
    AUDITOR = "auditor", _("Auditor")
    ADMINISTRATOR = "administrator", _("Administrator")


FIRM_ROLES = (Role.BIDDER, Role.OBSERVER)
LONGEST_EMAIL = 254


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
    second_factor_salt = models.CharField(max_length=32, blank=True)  # see `codes.shared_key`
    last_code_step = models.PositiveBigIntegerField(default=0)  # no code up to it works again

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

    @property
    def has_second_factor(self) -> bool:
        return bool(self.second_factor_salt)

    def end_password_links(self) -> None:
        now = clock.now()
        self.password_links.filter(expires_at__gt=now).update(expires_at=now)

    def get_session_auth_hash(self) -> str:
        """A change to either factor ends every session."""
        factors = f"{self.password}:{self.second_factor_salt}"
        return salted_hmac("session", factors, algorithm="sha256").hexdigest()


class RecoveryCode(models.Model):
    """Deleted when it is used."""

    person = models.ForeignKey(Person, models.PROTECT, related_name="recovery_codes")
    digest = models.CharField(max_length=64)


def new_nonce() -> str:
    return secrets.token_hex(16)


class PasswordLink(models.Model):
    """An invitation or a reset. Its key is signed, so the database alone does not give it."""

    person = models.ForeignKey(Person, models.PROTECT, related_name="password_links")
    nonce = models.CharField(max_length=32, unique=True, default=new_nonce)
    created_at = models.DateTimeField()
    expires_at = models.DateTimeField()  # brought forward when it is used or replaced

    @property
    def key(self) -> str:
        return self._signer().sign(self.nonce)

    @property
    def url(self) -> str:
        return f"{settings.BASE_URL}{reverse('choose-password')}?key={self.key}"

    @property
    def url_to_hand_over(self) -> str | None:
        """An administrator sees it only if it cannot be mailed."""
        return None if settings.SENDS_EMAIL else self.url

    @classmethod
    def nonce_in(cls, key: str) -> str:
        try:
            return cls._signer().unsign(key)
        except BadSignature:
            return ""

    @staticmethod
    def _signer() -> Signer:
        return Signer(salt="password-link", sep=".")


class ResetRequest(models.Model):
    """An address typed by anyone, until the worker has seen whether it is someone's."""

    email = models.TextField(primary_key=True)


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
    # It takes the place of `link` in the e-mail, and is shown nowhere else.
    password_link = models.ForeignKey(
        PasswordLink, models.PROTECT, null=True, related_name="notices", db_index=False
    )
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
