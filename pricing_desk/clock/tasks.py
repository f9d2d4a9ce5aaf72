"""The Celery side of the clock. Redis only carries the nudge: if it loses everything, nothing is lost."""

from django.conf import settings

from pricing_desk.celery import app
from pricing_desk.clock import duties

BATCH = 25


@app.task(name="clock.tick")
def tick() -> None:
    duties.beat()
    for duty, keys in duties.find_due():
        for start in range(0, len(keys), BATCH):
            # Work that expires in a long queue is still due, and the next tick finds it.
            perform.apply_async((duty.name, keys[start : start + BATCH]), expires=15 * settings.CLOCK_SECONDS)


@app.task(name="clock.perform")
def perform(name: str, keys: list[int]) -> None:
    duties.perform(duties.all_duties()[name], keys)
