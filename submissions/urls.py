from django.urls import path

from submissions.views import submitters

urlpatterns = [
    path("submitters/add/", submitters.submitter_add, name="submitter_add"),
    path("submitters/<id:pk>/", submitters.submitter_page, name="submitter"),
]
