"""What other pages say of the default period and of a default's backing."""

from django import template

from doors.wording import message
from journal import clock
from margin.models import Backing, Period

register = template.Library()


@register.simple_tag
def running_period() -> Period | None:
    return Period.at(clock.now())


@register.simple_tag
def backing_warnings(code: str) -> list[str]:
    return [message(fault) for each in Backing.objects.filter(code=code) for fault in each.faults]
