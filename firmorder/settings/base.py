"""The mode, the data, the apps and the API."""

import secrets
from pathlib import Path

import environ
from csp.constants import NONE, SELF
from django.core.exceptions import ImproperlyConfigured

from firmorder import installation

env = environ.Env()
PACKAGE = Path(__file__).parent.parent

# "live" is a real installation. The demo has data of its own, and "scratch" (a replay, the tests) keeps none.
MODE = env.str("FIRMORDER_MODE", "live")
if MODE not in ("live", "demo", "scratch"):
    raise ImproperlyConfigured("FIRMORDER_MODE must be live, demo or scratch.")
LIVE, DEMO = MODE == "live", MODE == "demo"
DATA_FOLDER = None if MODE == "scratch" else installation.data_folder(MODE)
SIMULATED_CLOCK = not LIVE
CLOCK_OFFSET_FILE = DATA_FOLDER / "clock-offset" if DATA_FOLDER and DEMO else None

DEBUG = False
SECRET_KEY = (LIVE and env.str("FIRMORDER_SECRET_KEY", "")) or (
    installation.secret_key(DATA_FOLDER) if DATA_FOLDER else secrets.token_urlsafe(50)
)
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *env.list("FIRMORDER_ALLOWED_HOSTS", default=[])]

if LIVE and env.str("DATABASE_URL", ""):
    DATABASES = {"default": installation.postgresql(env.str("DATABASE_URL"))}
else:
    DATABASES = {"default": installation.sqlite(DATA_FOLDER / "firmorder.sqlite3" if DATA_FOLDER else ":memory:")}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

CELERY_BROKER_URL = (LIVE and env.str("REDIS_URL", "")) or "memory://"
SWEEP_SECONDS = 1 if DEMO else 5

INSTALLED_APPS = [
    "firmorder",
    "ordering",
    "billing",
    "notices",
    "deadlines",
    "carriers",
    "tariffs_app",
    "foundation",
    "firmorder.admin_config.DeskConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django_filters",
    "drf_spectacular",
    "rest_framework",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "firmorder.middleware.Objections",
]

ROOT_URLCONF = "firmorder.urls"
WSGI_APPLICATION = "firmorder.wsgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        # Beside the packages in a checkout; a wheel carries them inside this one, where APP_DIRS finds them.
        "DIRS": [] if (PACKAGE / "templates" / "base.html").exists() else [PACKAGE.parent / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": [
                "foundation.templatetags.formats",
                "carriers.templatetags.sides",
                "django.templatetags.static",
            ],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "firmorder.navigation.frame",
            ],
        },
    }
]

STATIC_URL = "/static/"
# Served from the packages themselves, so that there is no collectstatic step to forget.
WHITENOISE_USE_FINDERS = True

# Cookies ignore ports, so the demo and a real installation on one host need names of their own.
SESSION_COOKIE_NAME = f"firmorder_{MODE}_session"
CSRF_COOKIE_NAME = f"firmorder_{MODE}_csrf"
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "img-src": [SELF, "data:"],
        "object-src": [NONE],
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
    }
}

USE_I18N = False
# Only for the timestamps of the stock admin. An order's dates are always in its tariff's zone.
TIME_ZONE = env.str("FIRMORDER_TIME_ZONE", "America/Chicago")

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["carriers.api.authentication.BearerToken"],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_PARSER_CLASSES": ["foundation.api.input.JsonParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "foundation.api.paging.NewestFirst",
    "DEFAULT_SCHEMA_CLASS": "carriers.api.schema.SchemaWithErrors",
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "foundation.api.negotiation.OneFormat",
    "DEFAULT_METADATA_CLASS": None,
    "EXCEPTION_HANDLER": "foundation.api.errors.answer_to",
    "UNICODE_JSON": False,  # An error may quote a lone surrogate, which UTF-8 cannot carry.
    "URL_FORMAT_OVERRIDE": None,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Firmorder API",
    "DESCRIPTION": "Place and follow Access Service Requests, and see what they cost.",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "ENUM_GENERATE_CHOICE_DESCRIPTION": False,
    # Choices stay with their fields: shared enum components would be renamed whenever two fields' names collide.
    "POSTPROCESSING_HOOKS": [],
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {"django": {"level": "WARNING"}, "django.request": {"level": "ERROR"}},
}
