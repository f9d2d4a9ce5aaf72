"""Consultations, complaints and declarations."""
