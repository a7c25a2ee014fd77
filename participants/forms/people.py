from typing import Any

from django import forms
from django.conf import settings
from django.utils.translation import gettext_lazy as _

from doors.forms import Form
from participants.models import FIRM_ROLES, Firm, Person, Role


class PersonForm(Form):
    name = forms.CharField(label=_("Name"))
    email = forms.CharField(
        label=_("E-mail address"),
        widget=forms.TextInput({"inputmode": "email", "autocomplete": "off"}),
        help_text=_("They sign in with it, and notices are sent to it."),
    )
    role = forms.ChoiceField(label=_("Role"), choices=[("", "—"), *Role.choices])
    firm = forms.ModelChoiceField(
        Firm.objects.all(),
        label=_("Firm"),
        required=False,
        empty_label="—",
        to_field_name="code",
        help_text=_("For bidders and firm observers only."),
    )
    language = forms.ChoiceField(label=_("Language"), choices=settings.LANGUAGES)


class ChangePersonForm(PersonForm):
    """Offers only the roles on the person's own side."""

    def __init__(self, person: Person, data: Any = None) -> None:
        initial = {name: getattr(person, name) for name in self.base_fields}
        super().__init__(data, initial=initial)
        is_of_firm = person.role in FIRM_ROLES
        roles = [each for each in Role.choices if (each[0] in FIRM_ROLES) == is_of_firm]
        self.fields["role"] = forms.ChoiceField(label=_("Role"), choices=roles)
        if not is_of_firm:
            del self.fields["firm"]


class SearchForm(Form):
    search = forms.CharField(label=_("Person or firm"), required=False)
    role = forms.ChoiceField(
        label=_("Role"), required=False, choices=[("", _("All")), *Role.choices]
    )
