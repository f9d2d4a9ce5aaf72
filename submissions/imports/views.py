from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from indices.actions.series import currency_pair
from indices.models import Instrument
from indices.readers.forms import UploadForm
from indices.readers.refusals import as_refusal
from pricing_desk.accounts.access import Request, allow
from pricing_desk.accounts.roles import DESK, PRICING, SENIORS
from pricing_desk.common.downloads import table_file
from pricing_desk.common.pages import attempt, bound, form_page, go_to, page_of
from submissions.actions.documents import download
from submissions.imports import drafts, preview
from submissions.imports.actions import new_import
from submissions.imports.forms import CommitForm, DealSheetForm, RatesForm, ReadingForm, price_choices
from submissions.imports.models import Import
from submissions.imports.reports import Report
from submissions.sheets.template import template_header


def _start(request: Request, form: UploadForm, kind: Import.Kind, **how: Any) -> Import:
    with as_refusal():
        file = form.table_file()
    return drafts.start(new_import(request.user, kind, file, **how), file)


def _visible(request: Request, pk: int) -> Import:
    return get_object_or_404(Import.objects.visible_to(request.user), pk=pk)


@allow(*DESK)
def imports(request: Request) -> HttpResponse:
    user = request.user
    if history := Instrument.objects.visible_to(user).filter(code=request.GET.get("history", "")).first():
        return redirect("import_prices", history.code)
    form = bound(request, DealSheetForm, user=user, initial={"code": request.GET.get("code")})
    started, job = attempt(
        form, lambda data: _start(request, form, Import.Kind.DEALS, code=data["code"], submitter=data["submitter"])
    )
    if started:
        return redirect(job)
    page = page_of(request, Import.objects.visible_to(user).select_related("by", "submitter").order_by("-id"), 25)
    context = {
        "form": form,
        "page": page,
        "jobs": [(job, Report.of_json(job.report)) for job in page],
        "histories": price_choices(user, "", reported=False)[1:] if user.is_senior else [],
    }
    return render(request, "imports/imports.html", context)


@allow(*SENIORS)
def import_prices(request: Request, code: str) -> HttpResponse:
    instrument = get_object_or_404(Instrument.objects.visible_to(request.user), code=code)
    form = bound(request, UploadForm)
    unit = f", in {instrument.methodology.price_unit}" if instrument.methodology.price_unit else ""
    return form_page(
        request,
        form,
        lambda data: _start(request, form, Import.Kind.PRICES, code=instrument.code),
        title=f"Import a history of {instrument.code}",
        intro=f"Each row has a date, and a value or a low and a high{unit}. You see it before anything is stored.",
        button="Preview",
        back=reverse("imports"),
        then=Import.get_absolute_url,
    )


@allow(*PRICING)
def import_rates(request: Request) -> HttpResponse:
    form = bound(request, RatesForm, initial={"pair": request.GET.get("pair")})
    return form_page(
        request,
        form,
        lambda data: _start(
            request, form, Import.Kind.RATES, code=currency_pair(data["pair"]), determined=data["determined"]
        ),
        title="Import exchange rates",
        intro="Each row has a date and a rate. You see it before anything is stored.",
        button="Preview",
        back=reverse("imports"),
        then=Import.get_absolute_url,
    )


@allow(*DESK)
def one_import(request: Request, pk: int) -> HttpResponse:
    job = _visible(request, pk)
    report = Report.of_json(job.report)
    context: dict[str, Any] = {"job": job, "report": report}
    if job.is_running:
        return render(request, "imports/running.html", context | {"progress": drafts.progress_of(job)})
    if request.htmx:  # the progress bar has come to its end
        return go_to(request, job.get_absolute_url())
    if job.state == Import.State.DONE:
        return render(request, "imports/done.html", context)

    committing = "commit" in request.POST
    reading = ReadingForm(request.POST if request.POST and not committing else None, job=job, report=report)
    commit = CommitForm(request.POST if committing else None, report=report)
    if attempt(reading, lambda data: drafts.revise(job, **reading.changes()))[0]:
        return redirect(job)
    if attempt(commit, lambda data: drafts.commit(job, note=data.get("note", ""), confirmed="far" in data))[0]:
        return redirect(job)
    context |= {"reading": reading, "commit": commit, "errors": [p for p in report.problems if not p.question]}
    if job.kind == Import.Kind.DEALS:
        context |= _rows(request, job, report)
    return render(request, "imports/review.html", context)


def _rows(request: Request, job: Import, report: Report) -> dict[str, Any]:
    tabs = preview.tabs(report)
    which, _, count = next((tab for tab in tabs if tab[0] == request.GET.get("show")), ("all", "", report.rows))
    page = page_of(request, range(count))
    rows = preview.rows_of(job, which, max(page.start_index() - 1, 0), len(page))
    return {"tabs": tabs, "which": which, "page": page, "rows": rows}


@allow(*PRICING)
def replace(request: Request, pk: int) -> HttpResponse:
    job, form = _visible(request, pk), bound(request, UploadForm)
    kept = {name: getattr(job, name) for name in ("code", "submitter", "matches", "questions", "determined")}

    def start_again(data: dict[str, Any]) -> Import:
        corrected = _start(request, form, Import.Kind(job.kind), options=job.options, **kept)
        drafts.clear_away(job.pk)
        return corrected

    return form_page(
        request,
        form,
        start_again,
        title="Upload a corrected file",
        intro="It is read with the answers and columns that you have given.",
        button="Preview",
        back=job.get_absolute_url(),
        then=Import.get_absolute_url,
    )


@allow(*PRICING)
@require_POST
def discard(request: Request, pk: int) -> HttpResponse:
    drafts.discard(_visible(request, pk))
    messages.success(request, "Discarded. None of its rows was stored.")
    return redirect("imports")


@allow(*DESK)
def original(request: Request, pk: int) -> HttpResponseBase:
    if not (document := _visible(request, pk).document):
        raise Http404
    return download(request.user, document)


@allow(*DESK)
def template(request: Request) -> HttpResponseBase:
    instrument = Instrument.objects.visible_to(request.user).filter(code=request.GET.get("code", "")).first()
    header = template_header(instrument.methodology if instrument else None)
    return table_file(f"deals-{instrument.code}" if instrument else "deals", request.GET.get("format", ""), header)
