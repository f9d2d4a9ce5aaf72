from django.urls import path

from submissions.imports import api, views

urlpatterns = [
    path("imports/", views.imports, name="imports"),
    path("imports/template/", views.template, name="import_template"),
    path("imports/prices/<str:code>/", views.import_prices, name="import_prices"),
    path("imports/rates/", views.import_rates, name="import_rates"),
    path("imports/<id:pk>/", views.one_import, name="import"),
    path("imports/<id:pk>/replace/", views.replace, name="import_replace"),
    path("imports/<id:pk>/discard/", views.discard, name="import_discard"),
    path("imports/<id:pk>/original/", views.original, name="import_original"),
    path("api/v1/imports/", api.Imports.as_view(), name="api_imports"),
    path("api/v1/imports/deals/", api.Deals.as_view(), name="api_import_deals"),
    path("api/v1/imports/prices/", api.Prices.as_view(), name="api_import_prices"),
    path("api/v1/imports/rates/", api.Rates.as_view(), name="api_import_rates"),
    path("api/v1/imports/<id:pk>/", api.OneImport.as_view(), name="api_import"),
]
