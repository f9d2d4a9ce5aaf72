from django.urls import path

from submissions.api import contributions, evidence
from submissions.api import submitters as api
from submissions.views import changes, points, portal, submitters

ONE, API = "submitters/<id:pk>/", "api/v1/submitters/<id:pk>/"

urlpatterns = [
    path("submitters/", submitters.submitters, name="submitters"),
    path("submitters/due/", submitters.submitters_due, name="submitters_due"),
    path("submitters/groups/", submitters.submitter_groups, name="submitter_groups"),
    path("submitters/add/", changes.submitter_add, name="submitter_add"),
    path("submitters/policy-notice/", changes.policy_notice, name="policy_notice"),
    path(ONE, submitters.submitter_page, name="submitter"),
    path(ONE + "change/", changes.submitter_change, name="submitter_change"),
    path(ONE + "status/", changes.submitter_status, name="submitter_status"),
    path(ONE + "contacts/add/", changes.contact_add, name="contact_add"),
    path(ONE + "contacts/<id:contact_id>/", changes.contact_change, name="contact_change"),
    path(ONE + "agreements/add/", changes.agreement_add, name="agreement_add"),
    path(ONE + "agreements/<id:agreement_id>/sign/", changes.agreement_sign, name="agreement_sign"),
    path(ONE + "agreements/<id:agreement_id>/end/", changes.agreement_end, name="agreement_end"),
    path(ONE + "diligence/<slug:kind>/", changes.diligence_add, name="diligence_add"),
    path("points/<id:pk>/", points.point_page, name="point"),
    path("points/<id:pk>/evidence/<slug:step>/", points.point_evidence, name="point_evidence"),
    path("documents/<id:pk>/", points.document, name="document"),
    path("call-list/<id:pk>/", points.call_list, name="call_list"),
    path("portal/", portal.portal, name="portal"),
    path("portal/deal/", portal.portal_deal, name="portal_deal"),
    path("portal/sheet/", portal.portal_sheet, name="portal_sheet"),
    path("portal/template/", portal.portal_template, name="portal_template"),
    path("portal/receipts/<uuid:number>/", portal.receipt_page, name="receipt"),
    path("api/v1/submitters/", api.Submitters.as_view(), name="api_submitters"),
    path(API, api.OneSubmitter.as_view(), name="api_submitter"),
    path(API + "change/", api.Change.as_view(), name="api_submitter_change"),
    path(API + "status/", api.ChangeStatus.as_view(), name="api_submitter_status"),
    path(API + "contacts/", api.AddContact.as_view(), name="api_contact_add"),
    path(API + "contacts/<id:contact_id>/change/", api.ChangeContact.as_view(), name="api_contact_change"),
    path(API + "agreements/", api.AddAgreement.as_view(), name="api_agreement_add"),
    path(API + "agreements/<id:agreement_id>/sign/", api.SignAgreement.as_view(), name="api_agreement_sign"),
    path(API + "agreements/<id:agreement_id>/end/", api.EndAgreement.as_view(), name="api_agreement_end"),
    path(API + "diligence/", api.AddDiligence.as_view(), name="api_diligence_add"),
    path("api/v1/points/<id:pk>/evidence/", evidence.PointEvidence.as_view(), name="api_point_evidence"),
    path("api/v1/documents/<id:pk>/", evidence.Download.as_view(), name="api_document"),
    path("api/v1/contributions/", contributions.Contributions.as_view(), name="api_contributions"),
    path("api/v1/contributions/sheet/", contributions.Sheet.as_view(), name="api_contribution_sheet"),
    path("api/v1/contributions/prices/", contributions.Prices.as_view(), name="api_contribution_prices"),
    path("api/v1/contributions/<uuid:number>/", contributions.OneReceipt.as_view(), name="api_contribution"),
    path("api/v1/contributions/<uuid:number>/deals/", contributions.Deals.as_view(), name="api_contribution_deals"),
]
