import hashlib

import pytest
from django.urls import reverse

from pricing_desk.ledger.models import Entry
from pricing_desk.tabular.files import TableFile
from submissions.actions import paperwork
from submissions.actions.evidence import record_evidence
from submissions.imports.actions import import_file, new_import
from submissions.models import DataPoint, Document, Evidence
from tests.desk import HRC
from tests.submissions.helpers import US, outsider, upload

PAGE = b"<script>alert(1)</script>"


def test_evidence_is_hashed_and_downloaded_even_after_publication(desk):
    point = desk.publish().session.points().first()
    client = desk.client(desk.compliance)
    sent = {"note": "From their back office.", "file": upload(PAGE, "<b>contract.html")}
    response = client.post(reverse("point_evidence", args=[point.pk, "attached"]), sent, follow=True)
    document = point.evidence.get().document
    assert document.sha256 == hashlib.sha256(PAGE).hexdigest()
    assert "&lt;b&gt;contract.html" in response.text and "Used" in response.text

    for response in (
        client.get(reverse("document", args=[document.pk])),
        desk.api(desk.reporter).get(reverse("api_document", args=[document.pk])),
    ):
        assert response.getvalue() == PAGE
        assert response["Content-Type"] == "application/octet-stream"
        assert response["Content-Disposition"].startswith("attachment")
    assert Entry.objects.filter(action="document.opened").count() == 2
    assert not desk.problems()


@pytest.mark.parametrize(
    "sent, why",
    [
        ({"step": "requested"}, "what was asked for"),
        ({"step": "refused"}, "what the source said"),
        ({"step": "attached", "note": "Here."}, "Choose the file"),
        ({"step": "queried", "note": "Far."}, "not a valid choice"),
    ],
)
def test_incomplete_evidence_is_refused(desk, sent, why):
    response = desk.api(desk.reporter).post(reverse("api_point_evidence", args=[desk.enter(480).pk]), sent)
    assert response.status_code == 400 and why in response.json()["detail"]
    assert not Evidence.objects.exists()


def test_another_markets_people_reach_nothing(desk):
    mill = desk.source("Mill", markets=[desk.price().market])
    point = desk.enter(480, source="Mill")
    record_evidence(desk.reporter, point, step="attached", file=upload())
    agreement = paperwork.add_agreement(desk.editor, mill, kind="dsa", file=upload())
    paperwork.record_diligence(desk.editor, mill, kind="conduct", file=upload())
    urls = [reverse(name, args=[each.pk]) for name in ("document", "api_document") for each in Document.objects.all()]
    urls += [reverse(name, args=[point.pk]) for name in ("point", "api_point_evidence")]
    pages = ("submitter", "submitter_change", "submitter_status", "contact_add", "agreement_add", "api_submitter")
    urls += [reverse(name, args=[mill.pk]) for name in pages]
    urls += [
        reverse("point_evidence", args=[point.pk, "refused"]),
        reverse("agreement_end", args=[mill.pk, agreement.pk]),
        reverse("diligence_add", args=[mill.pk, "review"]),
        reverse("call_list", args=[point.instrument_id]) + "?opens=2025-06-10&deadline=2025-06-11",
    ]
    inside, outside = desk.client(desk.senior), desk.client(outsider(desk))
    assert {inside.get(url).status_code for url in urls} == {200}
    assert {outside.get(url).status_code for url in urls} == {404}
    for name in ("submitters", "submitters_due", "policy_notice", "api_submitters"):
        assert "Mill" in inside.get(reverse(name)).text
        assert "Mill" not in outside.get(reverse(name)).text


def test_a_sheet_opens_only_to_those_who_cover_all_of_it(desk):
    desk.price(), desk.price(US), desk.source("Mill", "producer")
    rows = [f"2025-06-11T01:00Z,{code},Mill,offer,{price}" for code, price in ((HRC, 480), (US, 45))]
    sheet = TableFile.of_text("\n".join(["received_at,code,source,kind,price", *rows]))
    import_file(new_import(desk.reporter, "deals", sheet), sheet)
    point = DataPoint.objects.get(instrument__code=US)
    page, file = reverse("point", args=[point.pk]), reverse("document", args=[point.document_id])
    everywhere, partly = desk.client(desk.reviewer), desk.client(outsider(desk))
    assert file in everywhere.get(page).text and everywhere.get(file).status_code == 200
    assert "markets that you do not cover" in partly.get(page).text and partly.get(file).status_code == 404


def test_a_points_page_sets_its_counterpart_beside_it(desk):
    ours = desk.enter(480, deal_ref="C7")
    theirs = desk.enter("482.5", source="Source B", side="sell", deal_ref="C7")
    response = desk.client(desk.reporter).get(reverse("point", args=[ours.pk]))
    assert dict(response.context["rows"])["price"] == ["480 USD/tonne", "482.5 USD/tonne"]
    assert "Mismatch: price" in response.text and reverse("point", args=[theirs.pk]) in response.text


def test_an_anonymous_point_outside_any_window_has_a_page(desk):
    point = desk.enter(480, source="", received_at=desk.session().opens.replace(day=7))
    assert "outside any session" in desk.client(desk.reporter).get(reverse("point", args=[point.pk])).text
