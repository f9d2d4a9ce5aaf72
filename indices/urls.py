from django.urls import include, path

from indices.views import calendars, catalogue, instruments, rates, spreads

urlpatterns = [
    path("catalogue/", catalogue.catalogue, name="catalogue"),
    # Codes are in capitals, so no price is hidden by these two.
    path("catalogue/add/", catalogue.add, name="instrument_add"),
    path("catalogue/switch-on/", catalogue.switch_on, name="instrument_switch_on"),
    path("catalogue/<str:code>/", instruments.instrument_page, name="instrument"),
    path("catalogue/<str:code>/averages/", instruments.averages_page, name="instrument_averages"),
    path("catalogue/<str:code>/change/", catalogue.revise, name="instrument_change"),
    path("catalogue/<str:code>/retire/", catalogue.retire, name="instrument_retire"),
    path("catalogue/<str:code>/spreads/", spreads.spreads_page, name="spreads"),
    path("catalogue/<str:code>/spreads/propose/", spreads.propose_spreads, name="spreads_propose"),
    path("catalogue/<str:code>/spreads/interest-rate/", spreads.propose_interest_rate, name="interest_rate_propose"),
    path("adjustments/<slug:kind>/<id:pk>/approve/", spreads.decide, {"approve": True}, name="adjustment_approve"),
    path("adjustments/<slug:kind>/<id:pk>/reject/", spreads.decide, {"approve": False}, name="adjustment_reject"),
    path("rates/", rates.rates_page, name="rates"),
    path("rates/enter/", rates.enter, name="rate_enter"),
    path("rates/none/", rates.confirm_none, name="rate_confirm_none"),
    path("rates/<id:pk>/", rates.rate_page, name="rate"),
    path("rates/<id:pk>/amend/", rates.amend, name="rate_amend"),
    path("calendar/", calendars.month_page, name="calendar"),
    path("calendar/subscribe/", calendars.subscribe, name="calendar_subscribe"),
    path("calendar/feed/<slug:secret>.ics", calendars.feed, name="calendar_feed"),
    path("calendar/days/<id:pk>/undo/", calendars.remove_day, name="calendar_day_remove"),
    path("calendar/holidays/<str:name>/", calendars.holidays_page, name="holidays"),
    path("calendar/holidays/<str:name>/change/", calendars.set_day, name="calendar_day_set"),
    path("calendar/holidays/<str:name>/import/", calendars.import_days, name="holidays_import"),
    path("calendar/holidays/<str:name>/confirm/", calendars.confirm, name="calendar_confirm"),
    path("api/v1/", include("indices.api.urls")),
]
