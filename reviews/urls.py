from django.urls import path

from reviews.views import session

urlpatterns = [path("sessions/<id:pk>/", session.session_page, name="session")]
