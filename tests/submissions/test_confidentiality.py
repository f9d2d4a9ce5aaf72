"""A contributor learns nothing but what its own company sent."""

import logging
import re
from itertools import product

from django.urls import NoReverseMatch, reverse

from pricing_desk.tabular.files import TableFile
from reviews.actions.decisions import decide
from reviews.actions.points import amend_point, withdraw_point
from submissions.actions import paperwork
from submissions.actions.contributions import submit_sheet
from submissions.actions.evidence import record_evidence
from submissions.actions.submitters import change_status
from submissions.imports.models import Import
from submissions.models import DataPoint
from tests.desk import HRC
from tests.routes.test_table import routes
from tests.submissions.helpers import contributor, submit, upload


def test_no_route_gives_one_contributor_anothers_data(desk, caplog):
    """Every route of the desk, with the real ids of a rival's records, by GET and by POST."""
    caplog.set_level(logging.ERROR, "django.request")
    ours, rival = contributor(desk), contributor(desk, "Zircon Works", "zirconclerk")
    typed = submit(rival, "483.17", key="zirconkey", deal_ref="ZIRCON-1", notes="Zircon note")
    sheet, _ = submit_sheet(rival, TableFile.of_text("kind,price,deal_ref\noffer,484.19,ZIRCON-2", "zircon.csv"))
    point, company = DataPoint.objects.get(deal_ref="ZIRCON-1"), typed.submitter
    evidence = record_evidence(desk.reporter, point, step="attached", file=upload("zircon", "zircon.pdf"))
    agreement = paperwork.add_agreement(desk.editor, company, kind="dsa", file=upload("zircon", "zircon.pdf"))
    price = desk.publish()
    secrets = re.compile(rf"zircon|483\.17|484\.19|{re.escape(str(price.value))}|{typed.number}", re.I)
    records = (point, company, rival, price, price.session, price.instrument, Import.objects.get())
    documents = (sheet.document, evidence.document, agreement.document)
    values = {
        "number": [typed.number, sheet.number],
        "pk": sorted({each.pk for each in (*records, *documents)}),
        "contact_id": [rival.contact.pk],
        "agreement_id": [agreement.pk],
        "point_id": [point.pk],
        "code": [HRC],
        "kind": ["conduct"],
        "step": ["attached"],
    }
    query = f"?submitter={company.pk}&source={company.pk}&code={HRC}"
    client, opened, leaks = desk.client(ours), set(), []
    for route in routes():
        if route.callback.__module__.startswith(("allauth.", "drf_spectacular.")):
            continue
        api = desk.api(ours)  # an earlier route may have revoked the last token
        names = list(route.pattern.regex.groupindex)
        for chosen in product(*(values.get(name, [1]) for name in names)):
            try:
                url = reverse(route.name, kwargs=dict(zip(names, chosen, strict=True))) + query
            except NoReverseMatch:  # it takes a kind of id that no source's record has
                continue
            caller = api if url.startswith("/api/") else client
            for response in (caller.get(url), caller.post(url)):
                body = response.getvalue().decode(errors="replace").replace(url.partition("?")[0], "")
                leaks += [(url, found) for found in secrets.findall(body)]
                assert response.status_code != 401
                if response.status_code == 200:
                    opened.add(route.name)
    assert not leaks
    assert {"portal", "portal_deal", "api_contributions"} <= opened
    assert not {"receipt", "api_contribution", "api_contribution_deals", "document", "point", "submitter"} & opened
    assert secrets.search(desk.client(rival).get(sheet.get_absolute_url()).text)


def test_nothing_that_the_desk_does_changes_what_a_contributor_sees(desk):
    account, session = contributor(desk), desk.session()
    receipts = [submit(account, price, notes="As agreed.") for price in ("481", "482", "483")]
    receipts.append(submit_sheet(account, TableFile.of_text("kind,price\noffer,485"))[0])
    api = desk.api(account)

    def everything():
        client = desk.client(account)
        pages = [reverse("portal"), reverse("notifications"), *(each.get_absolute_url() for each in receipts)]
        urls = [
            reverse(name, args=[r.number]) for r in receipts for name in ("api_contribution", "api_contribution_deals")
        ]
        shown = [re.sub(r'name="csrfmiddlewaretoken" value="\w+"', "", client.get(url).text) for url in pages]
        return shown + [api.get(url).json() for url in (reverse("api_contributions"), *urls)]

    before = everything()
    first, second, third, row = DataPoint.objects.order_by("pk")
    for point in (first, row):
        amend_point(desk.reporter, point, reason="They misspoke.", price=479, notes="Unreliable.")
    withdraw_point(desk.reporter, second, "Cancelled.")
    record_evidence(desk.reporter, third, step="refused", note="Would not say.")
    decide(desk.reporter, session, "discard", point=third, category="evidence_refused", rationale="No contract.")
    change_status(desk.editor, first.submitter, status="warned", reason="Misreporting.")
    desk.publish()
    assert everything() == before
    assert "As agreed." in before[2]


def test_colleagues_share_their_companys_receipts(desk):
    receipt = submit(contributor(desk))
    colleague = contributor(desk, username="colleague")
    assert desk.client(colleague).get(receipt.get_absolute_url()).status_code == 200
