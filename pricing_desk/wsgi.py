import gc
import os

from django.conf import settings
from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "pricing_desk.settings")
application = get_wsgi_application()
# A page makes many short-lived objects, and at the default threshold the collector keeps interrupting it.
gc.freeze()
gc.set_threshold(20_000)

if not settings.REDIS_URL:
    from pricing_desk.clock import embedded

    embedded.start()
