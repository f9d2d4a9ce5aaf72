from django.urls import path

from compliance.views import audit, custody

urlpatterns = [
    path("audit/", audit.audit, name="audit"),
    path("audit/entries/<id:pk>/", audit.audit_entry, name="audit_entry"),
    path("audit/export/", audit.audit_export, name="audit_export"),
    path("audit/prices/", audit.audit_prices, name="audit_prices"),
    path("audit/prices/<id:pk>/", audit.audit_story, name="audit_story"),
    path("audit/pack/", audit.audit_pack, name="audit_pack"),
    path("audit/checkpoints/", custody.checkpoints, name="checkpoints"),
    path("audit/checkpoints/<id:pk>/", custody.checkpoint_download, name="checkpoint_download"),
    path("audit/auditors/", custody.auditors, name="auditors"),
    path("audit/auditors/new/", custody.grant_add, name="grant_add"),
    path("audit/auditors/<id:pk>/end/", custody.grant_end, name="grant_end"),
    path("audit/retention/", custody.erasures, name="retention"),
    path("audit/retention/person/", custody.erase_person, name="erase_person"),
    path("audit/retention/contact/", custody.erase_contact, name="erase_contact"),
]
