"""Settings, URLs, Celery and the embedded stack."""
