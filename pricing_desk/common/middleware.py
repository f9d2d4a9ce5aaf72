from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.cache import add_never_cache_headers

from pricing_desk.common.refusals import Refused

POLICY = "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'; frame-ancestors 'none'"


class HeadersMiddleware:
    """Keeps pages out of caches and scripts out of pages, and shows a refusal that no form caught."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        # PostgreSQL cannot compare text with a NUL in it.
        if "\0" in request.path or "%00" in request.META.get("QUERY_STRING", ""):
            return _refusal(request, 400, "invalid", "The address holds a NUL character.")
        upload, size = request.content_type == "multipart/form-data", request.META.get("CONTENT_LENGTH") or "0"
        limit = settings.LARGEST_UPLOAD if upload else settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        if size.isdecimal() and int(size) > limit:
            return _refusal(request, 413, "too_large", f"The request is over the limit of {limit // 2**20} MB.")
        response = self.get_response(request)
        response.headers.setdefault("Content-Security-Policy", POLICY)
        if "Cache-Control" not in response:
            add_never_cache_headers(response)
        return response

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, Refused):
            return render(request, "common/refused.html", {"error": error}, status=error.status)
        return None


def _refusal(request: HttpRequest, status: int, code: str, why: str) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": why, "code": code, "field": None}, status=status)
    return HttpResponse(render_to_string("400.html", {"why": why}), status=status)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    if request.path.startswith("/api/"):
        return _refusal(request, 404, "not_found", "There is no such route.")
    return render(request, "404.html", status=404)
