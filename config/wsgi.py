import gc
import os

from django.core.exceptions import ImproperlyConfigured
from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

from config.readiness import check_keys

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")

application = get_wsgi_application()
if missing := check_keys():
    raise ImproperlyConfigured(missing[0].msg)

# Import every view now and not during the first bid. All that lives as long as the process, so
# the collector need not walk it again in the middle of a large page.
get_resolver().url_patterns  # noqa: B018
gc.freeze()
