"""Reading the audit trail: who may see what, searching it, and what each entry changed."""
