from django.urls import path

from reviews import study_api as api
from reviews.views import spread_use, studies, value_in_use

urlpatterns = [
    path("adjustments/", studies.overview, name="studies"),
    path("adjustments/<slug:kind>/<id:pk>/", spread_use.uses, name="adjustment_uses"),
    path("catalogue/<str:code>/value-in-use/", value_in_use.fit_page, name="value_in_use"),
    path("catalogue/<str:code>/value-in-use/propose/", value_in_use.propose, name="value_in_use_propose"),
    path("catalogue/<str:code>/studies/", studies.studies_page, name="instrument_studies"),
    path("catalogue/<str:code>/studies/<slug:month>/", studies.file, name="study_file"),
    path("studies/<id:pk>/review/", studies.review, name="study_review"),
    path("api/v1/catalogue/<str:code>/value-in-use/", api.ValueInUse.as_view(), name="api_value_in_use"),
    path("api/v1/catalogue/<str:code>/studies/", api.Studies.as_view(), name="api_studies"),
    path("api/v1/studies/<id:pk>/review/", api.StudyReview.as_view(), name="api_study_review"),
    path("api/v1/spreads/<id:pk>/uses/", api.SpreadUses.as_view(), name="api_spread_uses"),
    path("api/v1/interest-rates/<id:pk>/uses/", api.InterestRateUses.as_view(), name="api_interest_rate_uses"),
]
