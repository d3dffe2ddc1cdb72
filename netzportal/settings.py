"""One set of settings for every installation. docs/running.md lists the environment variables."""

from importlib.util import find_spec
from pathlib import Path

import environ
import platformdirs

from netzportal import data_folder
from netzportal.api.settings import *  # noqa: F403

env = environ.Env()

PACKAGE_DIR = Path(__file__).resolve().parent
# The wheel carries templates and fixtures inside the package; a checkout has them beside it.
BUNDLE_DIR = PACKAGE_DIR / "bundled" if (PACKAGE_DIR / "bundled").is_dir() else PACKAGE_DIR.parent
FONT_DIR = Path(find_spec("font_source_sans_pro").origin).parent / "files"  # type: ignore[union-attr, arg-type]

DEMO = env.bool("NETZPORTAL_DEMO", default=False)
DATA_DIR = (
    Path(env.str("NETZPORTAL_DATA_DIR", default="") or platformdirs.user_data_dir("netzportal"))
    .expanduser()
    .resolve()
)
if DEMO:
    DATA_DIR /= "demo"

SECRET_KEY = data_folder.prepare(DATA_DIR, demo=DEMO)
DEBUG = False
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *env.list("NETZPORTAL_HOSTS", default=[])]
CSRF_TRUSTED_ORIGINS = [f"https://{host}" for host in env.list("NETZPORTAL_HOSTS", default=[])]

if env.str("DATABASE_URL", default="") and not DEMO:
    DATABASES = {"default": env.db("DATABASE_URL")}
else:
    DATABASES = {
        "default": {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "netzportal.sqlite3"}
    }
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    DATABASES["default"]["OPTIONS"] = {
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
    }
DATABASES["default"] |= {"CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

INSTALLED_APPS = [
    "netzportal",
    "netzportal.accounts",
    "netzportal.jobs",
    "tariffs",
    "invoices",
    "invoices.portal",
    "invoices.api",
    "unfold",
    # urls.py loads the admin's pages, so that commands start without them.
    "django.contrib.admin.apps.SimpleAdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django_tasks",
    "django_tasks_db",
    "simple_history",
    "rest_framework",
    "django_filters",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]

JOB_WORKERS = env.int("NETZPORTAL_JOB_WORKERS", default=1)
REDIS_URL = "" if DEMO else env.str("REDIS_URL", default="")
TASKS = {"default": {"BACKEND": "django_tasks_db.DatabaseBackend"}}
if REDIS_URL:
    INSTALLED_APPS += ["django_rq", "django_tasks_rq"]
    TASKS = {"default": {"BACKEND": "django_tasks_rq.RQBackend"}}
    # RQ would end a job after three minutes.
    RQ_QUEUES = {"default": {"URL": REDIS_URL, "DEFAULT_TIMEOUT": -1}}
    RQ_SHOW_ADMIN_LINK = False

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "simple_history.middleware.HistoryRequestMiddleware",
    "netzportal.jobs.busy.BusyDatabaseMiddleware",
]

ROOT_URLCONF = "netzportal.urls"
WSGI_APPLICATION = "netzportal.wsgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [BUNDLE_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    }
]

AUTH_USER_MODEL = "accounts.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_REDIRECT_URL = "admin:index"

LANGUAGE_CODE = "de"
LANGUAGES = [("de", "Deutsch"), ("en", "English")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 60 * 60
LOCALE_PATHS = [PACKAGE_DIR / "locale", PACKAGE_DIR / "library_locale"]
TIME_ZONE = "Europe/Berlin"

STATIC_URL = "/static/"
STATICFILES_DIRS = [("fonts", FONT_DIR)]
# Served from where they are installed, so that no collectstatic step can be forgotten.
WHITENOISE_USE_FINDERS = True
MEDIA_ROOT = DATA_DIR / "files"

DATA_UPLOAD_MAX_MEMORY_SIZE = 4 * 1024 * 1024
# The largest sheet that the limits allow has about this many inputs on its page.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 15_000

WEB_WORKERS = env.int("NETZPORTAL_WEB_WORKERS", default=0)
# Requests a minute from one address, counted by each web worker.
RATE_LIMITS = {
    "api": env.int("NETZPORTAL_API_RATE", default=6000),
    "pdf": env.int("NETZPORTAL_PDF_RATE", default=120),
}

UNFOLD = {
    "SITE_TITLE": "Netzportal",
    "SITE_HEADER": "Netzportal",
    "SITE_SYMBOL": "gas_meter",
    "SITE_FAVICONS": [
        {"rel": "icon", "type": "image/svg+xml", "href": f"{STATIC_URL}netzportal/icon.svg"}
    ],
    "SHOW_LANGUAGES": True,
    "STYLES": [
        *(f"{STATIC_URL}netzportal/{name}.css" for name in ("figures", "controls", "admin")),
        f"{STATIC_URL}jobs/jobs.css",
    ],
    "SIDEBAR": {"navigation": "netzportal.backoffice.navigation.sidebar"},
    "DASHBOARD_CALLBACK": "netzportal.backoffice.start.add_attention",
    "COLORS": {
        "primary": {
            "50": "#eff7fb",
            "100": "#dcedf5",
            "200": "#b9dbeb",
            "300": "#86c0db",
            "400": "#4c9fc6",
            "500": "#2480ad",
            "600": "#14628c",
            "700": "#124f71",
            "800": "#13425e",
            "900": "#15384f",
            "950": "#0e2434",
        }
    },
}
SIMPLE_HISTORY_HISTORY_CHANGE_REASON_USE_TEXT_FIELD = True

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        "django.request": {"level": "ERROR"},
        "fontTools": {"level": "ERROR"},
    },
}
