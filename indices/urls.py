from django.urls import path

from indices.views import instruments

urlpatterns = [
    path("catalogue/<str:code>/", instruments.instrument_page, name="instrument"),
    path("catalogue/<str:code>/spreads/", instruments.instrument_page, name="spreads"),
]
