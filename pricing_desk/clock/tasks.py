"""The Celery side of the clock. Redis only carries the nudge: if it loses everything, nothing is lost."""

from django.conf import settings

from pricing_desk.celery import app
from pricing_desk.clock import duties
from pricing_desk.clock.locks import if_free

BATCH = 50
SLOW_LANES = 2  # fewer than a worker's processes, so that slow work never keeps a price waiting


@app.task(name="clock.tick")
def tick() -> None:
    duties.beat()
    # Work that expires in a long queue is still due, and the next tick finds it.
    expires = 15 * settings.CLOCK_SECONDS
    for duty, keys in duties.find_due():
        if duty.slow:
            perform_slow.apply_async((duty.name,), expires=expires)
            continue
        for start in range(0, len(keys), BATCH):
            perform.apply_async((duty.name, keys[start : start + BATCH]), expires=expires)


@app.task(name="clock.perform")
def perform(name: str, keys: list[int]) -> None:
    duty = duties.all_duties()[name]
    # Several ticks may have queued the same work.
    still_due = set(duties.due_for(duty))
    duties.perform(duty, [key for key in keys if key in still_due])


@app.task(name="clock.perform_slow")
def perform_slow(name: str) -> None:
    for lane in range(SLOW_LANES):
        with if_free(f"slow lane {lane}") as free:
            if free:
                return duties.perform_alone(duties.all_duties()[name])
