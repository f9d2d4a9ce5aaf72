"""A contributor's pages. They show the company's own submissions as it sent them, and nothing else."""

from collections.abc import Callable
from typing import Any
from uuid import UUID

from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from indices.lookup import Timetable
from indices.models import Instrument
from indices.readers.refusals import FileRefused
from pricing_desk import clock
from pricing_desk.accounts.access import Request, allow
from pricing_desk.accounts.roles import Role
from pricing_desk.common.downloads import table_file
from pricing_desk.common.pages import bound, form_page, page_of
from pricing_desk.tabular.files import TableFile
from pricing_desk.tabular.options import Options
from pricing_desk.tabular.problems import Unreadable
from submissions.actions.contributions import company_of, obstacle, prices_of, submit_deals, submit_sheet
from submissions.forms.portal import DealForm, SheetForm
from submissions.models import DataPoint, Receipt
from submissions.sheets.template import template_header
from submissions.wording import terms_of

IN_COLUMNS = ("kind", "side", "price", "volume")


@allow(Role.CONTRIBUTOR)
def portal(request: Request) -> HttpResponse:
    company = company_of(request.user)
    receipts = Receipt.objects.visible_to(request.user).select_related("by").order_by("-pk")
    page = page_of(request, receipts, 25)
    single = {each.point_ids[0]: each for each in page if len(each.point_ids) == 1}
    first_states = DataPoint.history.filter(history_type="+", id__in=single).select_related("instrument")
    deals = {single[deal["id"]].pk: deal for deal in _in_words(first_states)}
    context = {
        "company": company,
        "obstacle": obstacle(company),
        "prices": sorted(prices_of(company), key=lambda price: price.market.name),
        "page": page,
        "rows": [(receipt, deals.get(receipt.pk)) for receipt in page],
    }
    return render(request, "submissions/portal.html", context)


@allow(Role.CONTRIBUTOR)
def portal_deal(request: Request) -> HttpResponse:
    instrument = _chosen(request)
    if not (instrument and (company := company_of(request.user))):
        return redirect("portal")
    return _submission_page(
        request,
        bound(request, DealForm, instrument=instrument, initial={"side": company.side}),
        lambda data: submit_deals(request.user, key=data.pop("key"), deals=[{"code": instrument.code, **data}]),
        title=instrument.name,
        template="submissions/portal_deal.html",
        instrument=instrument,
        slot=Timetable(instrument).next_from(clock.now()),
        now=clock.now(),
    )


@allow(Role.CONTRIBUTOR)
def portal_sheet(request: Request) -> HttpResponse:
    prices = prices_of(company_of(request.user))
    if not prices:
        return redirect("portal")
    form = bound(request, SheetForm, prices=prices, initial={"code": request.GET.get("code")})

    def submit(file: TableFile, options: Options) -> tuple[Receipt, bool]:
        try:
            data = form.cleaned_data
            return submit_sheet(request.user, file, code=data["code"], options=options, key=data["key"])
        except FileRefused as error:  # so that the form asks the file's questions
            raise Unreadable(file.name, error.problems) from error

    return _submission_page(
        request,
        form,
        lambda data: form.read(submit),
        title="Submit a sheet",
        intro="Every row is taken, or none. Rows that you have sent before are not added again.",
    )


@allow(Role.CONTRIBUTOR)
def portal_template(request: Request) -> HttpResponseBase:
    instrument = _chosen(request)
    header = template_header(instrument.methodology if instrument else None, contributor=True)
    return table_file("deal-sheet", "xlsx", header)


@allow(Role.CONTRIBUTOR)
def receipt_page(request: Request, number: UUID) -> HttpResponse:
    receipt = get_object_or_404(Receipt.objects.visible_to(request.user), number=number)
    page = page_of(request, receipt.as_sent(), 100)
    context = {"receipt": receipt, "page": page, "deals": _in_words(page.object_list)}
    return render(request, "submissions/receipt.html", context)


def _chosen(request: Request) -> Instrument | None:
    if not (code := request.GET.get("code")):
        return None
    for instrument in prices_of(company_of(request.user)):
        if instrument.code == code:
            return instrument
    raise Http404


def _submission_page(request: Request, form: Any, submit: Callable[..., Any], **context: Any) -> HttpResponse:
    return form_page(
        request,
        form,
        submit,
        button="Submit",
        back=reverse("portal"),
        then=lambda outcome: outcome[0].get_absolute_url(),
        done="Received. Thank you.",
        **context,
    )


def _in_words(first_states: Any) -> list[dict[str, Any]]:
    deals = []
    for point in first_states.prefetch_related("instrument__versions"):
        terms = terms_of(point, point.instrument.version_on(point.received_at.date()).methodology)
        columns = {name: terms.pop(name, "") for name in IN_COLUMNS}
        deals.append({"id": point.id, "row": point.row, "instrument": point.instrument, **columns, "terms": terms})
    return deals
