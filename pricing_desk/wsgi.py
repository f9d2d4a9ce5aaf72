import os

from django.conf import settings
from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "pricing_desk.settings")
application = get_wsgi_application()

if not settings.REDIS_URL:
    from pricing_desk.clock import embedded

    embedded.start()
