"""The desk's Celery app, behind a broker that delivers every task twice."""

from celery import Task

from pricing_desk.celery import app

_once = Task.apply_async


def _twice(*args, **kwargs):
    _once(*args, **kwargs)
    return _once(*args, **kwargs)


Task.apply_async = _twice
__all__ = ["app"]
