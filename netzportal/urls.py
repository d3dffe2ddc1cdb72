from django.contrib import admin
from django.urls import include, path
from django.utils.translation import gettext_lazy as _
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

from netzportal.views import health

admin.autodiscover()
admin.site.index_title = _("Start")

urlpatterns = [
    path("admin/", admin.site.urls),
    path("i18n/", include("django.conf.urls.i18n")),
    path("healthz", health, name="health"),
    path("api/v1/schema/", SpectacularAPIView.as_view(), name="schema"),
    path("api/v1/docs/", SpectacularSwaggerSplitView.as_view(url_name="schema"), name="api-docs"),
    path("api/v1/", include("tariffs.api.urls")),
    path("api/v1/", include("invoices.api.urls")),
    path("portal/", include("invoices.portal.urls")),
    path("", include("tariffs.urls")),
]
