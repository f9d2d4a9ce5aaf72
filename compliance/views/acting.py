from collections.abc import Callable
from typing import Any

from django.forms import BaseForm
from django.http import HttpResponse

from pricing_desk.accounts.access import Request
from pricing_desk.common.pages import form_page


def act_on(
    request: Request, record: Any, form: BaseForm, action: Callable[..., Any], title: str, button: str, **more: Any
) -> HttpResponse:
    """A form whose fields are the action's arguments, and which leads back to the record's page."""
    return form_page(
        request,
        form,
        lambda data: action(request.user, record, **data),
        title=title,
        button=button,
        back=record.get_absolute_url(),
        **more,
    )
