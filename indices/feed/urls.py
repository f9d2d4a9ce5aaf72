from django.urls import path

from indices.feed.api import views as api
from indices.feed.views import book, notices, subscribers

urlpatterns = [
    path("prices/", book.price_book, name="price_book"),
    # Codes are in capitals, so no price is hidden by these three.
    path("prices/sheet/", book.daily_sheet, name="daily_sheet"),
    path("prices/download/", book.download, name="price_download"),
    path("prices/choices/", book.price_choices, name="price_choices"),
    path("prices/<str:code>/", book.price, name="price"),
    path("prices/<str:code>/averages/", book.price_averages, name="price_averages"),
    path("prices/<str:code>/methodology/", book.price_methodology, name="price_methodology"),
    path("notices/", notices.notices, name="notices"),
    path("subscribers/", subscribers.subscribers, name="subscribers"),
    path("subscribers/add/", subscribers.subscriber_save, name="subscriber_add"),
    path("subscribers/<id:pk>/", subscribers.deliveries, name="subscriber"),
    path("subscribers/<id:pk>/change/", subscribers.subscriber_save, name="subscriber_change"),
    path("subscribers/<id:pk>/addresses/add/", subscribers.address_add, name="address_add"),
    path("addresses/<id:pk>/remove/", subscribers.address_remove, name="address_remove"),
    path("addresses/<id:pk>/secret/", subscribers.address_secret, name="address_secret"),
    path("deliveries/", subscribers.own_deliveries, name="deliveries"),
    path("deliveries/<id:pk>/resend/", subscribers.resend, name="delivery_resend"),
    path("api/v1/instruments/", api.Instruments.as_view(), name="api_instruments"),
    path("api/v1/prices/", api.Prices.as_view(), name="api_prices"),
    path("api/v1/prices/latest/", api.Latest.as_view(), name="api_latest"),
    path("api/v1/prices/revisions/", api.Revisions.as_view(), name="api_revisions"),
    path("api/v1/averages/", api.Averages.as_view(), name="api_averages"),
    path("api/v1/notices/", api.Notices.as_view(), name="api_notices"),
    path("api/v1/changes/", api.Changes.as_view(), name="api_changes"),
]
