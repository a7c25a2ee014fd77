"""Issues, their reference prices, yield curves and special closures."""

from decimal import Decimal

from django.db import models
from django.db.models import F, Q, Value
from django.db.models.functions import Cast, Concat

from bonds.rules.arithmetic import Bond
from bonds.rules.curves import YieldCurve
from bonds.rules.kinds import Kind
from sheets.faults import Refused

COUPON_PLACES = 3
PRICE_PLACES = 6
RATIO_PLACES = 6


class Issue(models.Model):
    code = models.CharField(max_length=12, unique=True)
    kind = models.CharField(max_length=5, choices=[(kind.value, kind.value) for kind in Kind])
    number = models.PositiveIntegerField()
    # Percent a year. The ministry's list gives none for a floater, whose coupon is reset.
    coupon = models.DecimalField(max_digits=6, decimal_places=COUPON_PLACES, null=True, blank=True)
    issued_on = models.DateField(null=True, blank=True)
    matures_on = models.DateField()
    coupon_day = models.PositiveSmallIntegerField(null=True, blank=True)
    isin = models.CharField(max_length=12, blank=True, default="")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["isin"], condition=~Q(isin=""), name="issue_isin_once"),
            models.CheckConstraint(
                condition=Q(kind__in=[kind.value for kind in Kind]), name="issue_kind_is_known"
            ),
            models.CheckConstraint(
                condition=Q(code=Concat("kind", Value("-"), Cast("number", models.CharField()))),
                name="issue_code_is_kind_and_number",
            ),
            models.CheckConstraint(condition=Q(coupon__gte=0), name="issue_coupon_not_negative"),
            models.CheckConstraint(
                condition=~Q(kind=Kind.BILL.value) | Q(coupon=0), name="issue_bill_has_no_coupon"
            ),
            models.CheckConstraint(
                condition=Q(issued_on__lt=F("matures_on")), name="issue_matures_after_issue"
            ),
            models.CheckConstraint(
                condition=Q(coupon_day__range=(1, 31)), name="issue_coupon_day_in_month"
            ),
        ]

    def __str__(self) -> str:
        return self.code

    @property
    def bond(self) -> Bond:
        if self.kind == Kind.BILL:
            return Bond(Decimal(0), self.matures_on)
        if self.coupon is None:
            raise Refused.because(
                "no_coupon",
                "The coupon of %(issue)s is not known. Load it in an issues file.",
                issue=self.code,
            )
        return Bond(self.coupon, self.matures_on, self.coupon_day)

    @property
    def unit(self) -> int:
        return Kind(self.kind).unit


class Price(models.Model):
    issue = models.ForeignKey(Issue, models.PROTECT, related_name="prices", db_index=False)
    day = models.DateField()
    clean_price = models.DecimalField(max_digits=9, decimal_places=PRICE_PLACES)
    # Only an inflation-linked bond has one.
    index_ratio = models.DecimalField(
        max_digits=9, decimal_places=RATIO_PLACES, null=True, blank=True
    )

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["issue", "day"], name="price_once_a_day"),
            models.CheckConstraint(condition=Q(clean_price__gt=0), name="price_above_zero"),
            models.CheckConstraint(condition=Q(index_ratio__gt=0), name="price_ratio_above_zero"),
        ]


class Curve(models.Model):
    day = models.DateField(unique=True)
    # Percent by tenor in years, as {"10": "2.69"}: a JSON number would come back as a float.
    yields = models.JSONField()

    class Meta:
        constraints = [models.CheckConstraint(condition=~Q(yields={}), name="curve_has_a_yield")]

    @property
    def yield_curve(self) -> YieldCurve:
        return YieldCurve(
            self.day, {int(tenor): Decimal(rate) for tenor, rate in self.yields.items()}
        )


class Closure(models.Model):
    """A day on which the house is closed although the exchange's calendar has it open."""

    day = models.DateField(unique=True)
    reason = models.CharField(max_length=200)
