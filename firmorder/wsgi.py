import os
from importlib import import_module

from django.conf import settings
from django.core.wsgi import get_wsgi_application

from firmorder.operations.libraries import preload

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "firmorder.settings")
application = get_wsgi_application()
import_module(settings.ROOT_URLCONF)
preload()
