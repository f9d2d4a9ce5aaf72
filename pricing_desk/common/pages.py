"""The shape of nearly every page that changes something: show a form, call one action, say what happened."""

from collections.abc import Callable
from typing import Any, TypeVar

from django.contrib import messages
from django.core.paginator import Page, Paginator
from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django_htmx.http import HttpResponseClientRedirect

from pricing_desk.common.refusals import Forbidden, NeedsConfirmation, Refused

F = TypeVar("F", bound=BaseForm)


def bound(request: HttpRequest, form: type[F], **kwargs: Any) -> F:
    return form(request.POST, request.FILES, **kwargs) if request.method == "POST" else form(**kwargs)


def attempt(form: BaseForm, action: Callable[[dict[str, Any]], Any]) -> tuple[bool, Any]:
    """Call the action with a valid form's data. A refusal lands on the form, beside its field if it names one."""
    if not form.is_valid():
        return False, None
    try:
        return True, action(dict(form.cleaned_data))
    except Forbidden:
        raise
    except Refused as error:
        form.add_error(error.field if error.field in form.fields else None, str(error))
        form.needs_confirmation = isinstance(error, NeedsConfirmation)  # type: ignore[attr-defined]
        return False, None


def form_page(
    request: HttpRequest,
    form: BaseForm,
    action: Callable[[dict[str, Any]], Any],
    *,
    title: str,
    button: str,
    back: str,
    done: str = "",
    then: Callable[[Any], str] | None = None,
    template: str = "common/form.html",
    **context: Any,
) -> HttpResponse:
    """A form as a page of its own, or in the dialog when a `{% dialog_link %}` asked for it.

    On success it says `done` and goes to `then(what the action returned)`, or else `back`.
    """
    succeeded, outcome = attempt(form, action)
    if not succeeded:
        return render(request, template, {"form": form, "title": title, "button": button, "back": back, **context})
    if done:
        messages.success(request, done)
    return go_to(request, then(outcome) if then else back)


def go_to(request: HttpRequest, url: str) -> HttpResponse:
    return HttpResponseClientRedirect(url) if "HX-Request" in request.headers else redirect(url)


def came_from(request: HttpRequest, otherwise: str) -> str:
    """The page of this desk that `?next=` names."""
    url = request.GET.get("next", "")
    return url if url.startswith("/") and url_has_allowed_host_and_scheme(url, None) else otherwise


def page_of(request: HttpRequest, rows: Any, size: int = 50) -> Page:
    """For `common/pager.html`."""
    return Paginator(rows, size).get_page(request.GET.get("page"))


class Slice(list):
    """A page of a list that is too long to count."""

    def __init__(self, rows: list, number: int, size: int) -> None:
        super().__init__(rows[:size])
        self.number, self.previous_page_number, self.next_page_number = number, number - 1, number + 1
        self.has_previous, self.has_next = number > 1, len(rows) > size
        self.has_other_pages = self.has_previous or self.has_next


def slice_of(request: HttpRequest, rows: Any, size: int = 50) -> Slice:
    """Like `page_of`, for rows that grow by the year."""
    asked = request.GET.get("page", "")
    number = max(int(asked), 1) if asked.isascii() and asked.isdecimal() and len(asked) < 8 else 1
    return Slice(list(rows[(number - 1) * size : number * size + 1]), number, size)


def cleaned(form: BaseForm) -> dict[str, Any]:
    """The data of a form that is read from an address, and so has nowhere to show its errors."""
    if not form.is_valid():
        raise Refused(" ".join(f"{form[name].label}: {errors[0]}" for name, errors in form.errors.items()))
    return form.cleaned_data
