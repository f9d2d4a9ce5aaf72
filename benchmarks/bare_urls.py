from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from pricing_desk import urls
from pricing_desk.accounts.access import allow
from pricing_desk.accounts.roles import EVERYONE


@allow(*EVERYONE)
def page(request: HttpRequest) -> HttpResponse:
    return render(request, "base.html")


class View(APIView):
    roles = EVERYONE

    def get(self, request: Request) -> Response:
        return Response({})


urlpatterns = [*urls.urlpatterns, path("bare/", page), path("api/v1/bare/", View.as_view())]
