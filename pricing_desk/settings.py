"""Settings, from the environment. `docs/settings.md` lists them."""

import secrets
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import django_stubs_ext
import environ

django_stubs_ext.monkeypatch()
env = environ.Env()

PACKAGE = Path(__file__).resolve().parent
IN_CHECKOUT = (PACKAGE.parent / "manage.py").exists()
DEFAULT_HOME = PACKAGE.parent / ".desk" if IN_CHECKOUT else Path.home() / ".local/share/pricing-desk"
DESK_HOME = Path(env.str("DESK_HOME", "") or DEFAULT_HOME).expanduser().resolve()
REDIS_URL = env.str("REDIS_URL", "")

# Until `init` has written the key, commands that store nothing run on a throwaway one.
SECRET_KEY_FILE = DESK_HOME / "secret_key"
SECRET_KEY = env.str("SECRET_KEY", "") or (
    SECRET_KEY_FILE.read_text().strip() if SECRET_KEY_FILE.exists() else secrets.token_urlsafe(50)
)
DEBUG = False
DESK_URL = env.str("DESK_URL", "http://127.0.0.1:8000").rstrip("/")
ALLOWED_HOSTS = [urlsplit(DESK_URL).hostname, "127.0.0.1", "localhost", "[::1]", *env.list("ALLOWED_HOSTS", default=[])]
CSRF_TRUSTED_ORIGINS = [DESK_URL]
if DESK_URL.startswith("https://"):
    # The desk never ends TLS itself, so an https address means a proxy in front.
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = ["^(healthz|readyz|metrics)$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
    ALLAUTH_TRUSTED_PROXY_COUNT = env.int("DESK_PROXIES", 1)
DATA_UPLOAD_MAX_MEMORY_SIZE = 10 * 2**20  # any request but a file's
LARGEST_UPLOAD = 101 * 2**20
DATA_UPLOAD_MAX_NUMBER_FIELDS = 5000

INSTALLED_APPS = [
    "pricing_desk",
    "pricing_desk.common",
    "pricing_desk.clock",
    "pricing_desk.ledger",
    "pricing_desk.accounts",
    "indices",
    "indices.feed",
    "submissions",
    "submissions.imports",
    "reviews",
    "compliance",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "allauth.socialaccount",
    "allauth.socialaccount.providers.openid_connect",
    "django_filters",
    "django_htmx",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "simple_history",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "pricing_desk.common.logs.RequestLog",
    "pricing_desk.common.middleware.HeadersMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "pricing_desk.accounts.middleware.AccessMiddleware",
]
ROOT_URLCONF = "pricing_desk.urls"
WSGI_APPLICATION = "pricing_desk.wsgi.application"
FORM_RENDERER = "pricing_desk.common.forms.Renderer"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [(PACKAGE.parent if IN_CHECKOUT else PACKAGE) / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "pricing_desk.navigation.frame",
            ],
            "builtins": ["pricing_desk.common.templatetags.desk"],
        },
    }
]
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True  # no collectstatic step to forget
MEDIA_ROOT = Path(env.str("DESK_ATTACHMENTS", "") or DESK_HOME / "attachments")
DESK_BACKUPS = Path(env.str("DESK_BACKUPS", "") or DESK_HOME / "backups")
DESK_BACKUPS_KEPT = max(env.int("DESK_BACKUPS_KEPT", 14), 0)

DATABASES: dict[str, dict[str, Any]] = {
    "default": env.db_url("DATABASE_URL")
    if env.str("DATABASE_URL", "")
    else {"ENGINE": "django.db.backends.sqlite3", "NAME": DESK_HOME / "desk.sqlite3"}
}
DATABASES["default"] |= {"CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # Writers take the lock as they begin and queue for it, so none fails with "database is locked" half way.
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
    }
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
CACHES = {
    # In the database, so that login limits hold across processes and while Redis is down.
    "default": {"BACKEND": "django.core.cache.backends.db.DatabaseCache", "LOCATION": "desk_cache"},
    "local": {"BACKEND": "django.core.cache.backends.locmem.LocMemCache", "OPTIONS": {"MAX_ENTRIES": 10_000}},
}

TIME_ZONE = "UTC"
LANGUAGE_CODE = "en-gb"
USE_I18N = False

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
]
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "home"
ACCOUNT_ADAPTER = "pricing_desk.accounts.sign_in.Adapter"
ACCOUNT_EMAIL_VERIFICATION = "none"
ACCOUNT_SESSION_REMEMBER = False
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
ACCOUNT_REAUTHENTICATION_METHODS = ["password", "mfa"]
PASSWORD_RESET_TIMEOUT = 3600
DESK_IDLE_MINUTES = env.int("DESK_IDLE_MINUTES", 60)
DESK_TWO_FACTOR_ROLES = [role.strip() for role in env.list("DESK_TWO_FACTOR_ROLES", default=[])]
MFA_TOTP_ISSUER = "Pricing Desk"
MFA_ALLOW_UNVERIFIED_EMAIL = True  # only an administrator sets an address
SOCIALACCOUNT_ADAPTER = "pricing_desk.accounts.sign_in.SingleSignOnAdapter"
SOCIALACCOUNT_PROVIDERS: dict[str, Any] = {}
if env.str("OIDC_ISSUER", ""):
    _provider = {
        "provider_id": "sso",
        "name": "Single sign-on",
        "client_id": env.str("OIDC_CLIENT_ID"),
        "secret": env.str("OIDC_CLIENT_SECRET"),
        "settings": {"server_url": env.str("OIDC_ISSUER")},
    }
    SOCIALACCOUNT_PROVIDERS["openid_connect"] = {"OAUTH_PKCE_ENABLED": True, "APPS": [_provider]}

vars().update(
    env.email_url("EMAIL_URL")
    if env.str("EMAIL_URL", "")
    else {"EMAIL_BACKEND": "django.core.mail.backends.filebased.EmailBackend", "EMAIL_FILE_PATH": DESK_HOME / "mail"}
)
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = env.str("DESK_FROM_EMAIL", "pricing-desk@localhost")
DESK_ALLOW_PRIVATE_WEBHOOKS = env.bool("DESK_ALLOW_PRIVATE_WEBHOOKS", False)
DESK_FEED_RATE = env.str("DESK_FEED_RATE", "600/minute")

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "pricing_desk.accounts.api.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["pricing_desk.accounts.api.RoleAllows"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "pricing_desk.common.api.NewestFirst",
    "DEFAULT_METADATA_CLASS": None,  # the schema describes the API, so OPTIONS does not
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "pricing_desk.common.api.handle_exception",
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Pricing Desk API",
    "DESCRIPTION": "Send `Authorization: Bearer TOKEN`. Figures are strings.",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_REQUEST": True,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    # Choices stay inline, so a new field of the same name never renames a released component.
    "POSTPROCESSING_HOOKS": ["pricing_desk.common.api.describe_refusals"],
}

CLOCK_SECONDS = env.float("DESK_CLOCK_SECONDS", 2.0)
CELERY_BROKER_URL = REDIS_URL or "memory://"
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_CONCURRENCY = 4
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_TASK_PUBLISH_RETRY = False
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_TRANSPORT_OPTIONS = {"socket_connect_timeout": 1, "socket_timeout": 5}
CELERY_BEAT_SCHEDULE_FILENAME = str(DESK_HOME / "beat-schedule")
CELERY_BEAT_SCHEDULE = {
    "tick": {"task": "clock.tick", "schedule": CLOCK_SECONDS, "options": {"expires": 5 * CLOCK_SECONDS}}
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"json": {"class": "pricing_desk.common.logs.JsonLines"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "json"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": []},
        "django.request": {"level": "ERROR"},
        "pricing_desk.requests": {"level": "INFO" if env.bool("DESK_LOG_REQUESTS", False) else "WARNING"},
    },
}
