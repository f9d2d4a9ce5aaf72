from django.urls import path

from indices.api import calendars, catalogue, rates, spreads

urlpatterns = [
    path("catalogue/", catalogue.Catalogue.as_view(), name="api_catalogue"),
    path("catalogue/<str:code>/", catalogue.OnePrice.as_view(), name="api_catalogue_price"),
    path("catalogue/<str:code>/versions/", catalogue.Versions.as_view(), name="api_catalogue_versions"),
    path("catalogue/<str:code>/schedule/", catalogue.Schedule.as_view(), name="api_catalogue_schedule"),
    path("catalogue/<str:code>/switch-on/", catalogue.SwitchOn.as_view(), name="api_catalogue_switch_on"),
    path("catalogue/<str:code>/retire/", catalogue.Retire.as_view(), name="api_catalogue_retire"),
    path("spreads/", spreads.Spreads.as_view(), name="api_spreads"),
    path("spreads/<id:pk>/", spreads.OneSpreadTable.as_view(), name="api_spread"),
    path("spreads/<id:pk>/decide/", spreads.SpreadDecision.as_view(), name="api_spread_decide"),
    path("interest-rates/", spreads.InterestRates.as_view(), name="api_interest_rates"),
    path("interest-rates/<id:pk>/", spreads.OneInterestRate.as_view(), name="api_interest_rate"),
    path("interest-rates/<id:pk>/decide/", spreads.InterestRateDecision.as_view(), name="api_interest_rate_decide"),
    path("rates/", rates.Rates.as_view(), name="api_rates"),
    path("rates/awaited/", rates.Awaited.as_view(), name="api_rates_awaited"),
    path("rates/none/", rates.NoRate.as_view(), name="api_rate_confirm_none"),
    path("rates/<id:pk>/amend/", rates.Amend.as_view(), name="api_rate_amend"),
    path("rates/<id:pk>/history/", rates.History.as_view(), name="api_rate_history"),
    path("calendars/", calendars.Calendars.as_view(), name="api_calendars"),
    path("calendars/<str:name>/days/", calendars.Days.as_view(), name="api_calendar_days"),
    path("calendars/<str:name>/changes/", calendars.Changes.as_view(), name="api_calendar_changes"),
    path("calendars/<str:name>/changes/<id:pk>/undo/", calendars.Undo.as_view(), name="api_calendar_undo"),
    path("calendars/<str:name>/confirm/", calendars.Confirm.as_view(), name="api_calendar_confirm"),
]
