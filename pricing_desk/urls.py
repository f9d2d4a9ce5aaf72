from django.urls import include, path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

from pricing_desk import navigation
from pricing_desk.operations import health

AREAS = (
    "pricing_desk.accounts.urls",
    "indices.urls",
    "indices.feed.urls",
    "submissions.urls",
    "submissions.imports.urls",
    "reviews.urls",
    "reviews.study_urls",
    "compliance.urls",
)
API_DOCS = SpectacularSwaggerSplitView.as_view(url_name="api_schema", template_name="api_docs.html")

urlpatterns = [
    path("", navigation.home, name="home"),
    path("healthz", health.alive, name="healthz"),
    path("readyz", health.ready, name="readyz"),
    path("metrics", health.Metrics.as_view(), name="metrics"),
    path("api/v1/schema/", SpectacularAPIView.as_view(), name="api_schema"),
    path("api/v1/docs/", API_DOCS, name="api_docs"),
    *(path("", include(area)) for area in AREAS),
]
handler404 = "pricing_desk.common.middleware.not_found"
