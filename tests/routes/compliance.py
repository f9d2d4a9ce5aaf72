from tests.routes.roles import AUDITOR, COMPLIANCE, EDITOR

READERS = COMPLIANCE | EDITOR | AUDITOR

ROUTES = {
    "audit": READERS,
    "audit_entry": READERS,
    "audit_export": READERS,
    "audit_prices": READERS,
    "audit_story": READERS,
    "audit_pack": READERS,
    "checkpoints": COMPLIANCE,
    "checkpoint_download": COMPLIANCE,
    "auditors": COMPLIANCE,
    "grant_add": COMPLIANCE,
    "grant_end": COMPLIANCE,
    "retention": COMPLIANCE,
    "erase_person": COMPLIANCE,
    "erase_contact": COMPLIANCE,
}
