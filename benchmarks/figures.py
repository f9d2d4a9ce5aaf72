import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from time import perf_counter


@dataclass(frozen=True)
class Figure:
    """A row of the table. Less is better; the ratio is this over its baseline, unless it must be `faster`."""

    work: str
    measured: float
    against: str
    baseline: float
    unit: str
    at_most: float = 0
    faster: float = 0

    def __str__(self) -> str:
        ratio = self.baseline / self.measured if self.faster else self.measured / self.baseline
        met = ratio >= self.faster if self.faster else ratio <= self.at_most
        target = f"{self.faster:g}× as fast" if self.faster else f"within {self.at_most:g}×"
        figures = f"{self.measured:,.1f} {self.unit} | {self.against}: {self.baseline:,.1f} {self.unit}"
        return f"| {self.work} | {figures} | {ratio:.2f} | {target} | {'yes' if met else '**no**'} |"


def seconds(work: Callable[[], object]) -> float:
    start = perf_counter()
    work()
    return perf_counter() - start


def cost(work: Callable[[], object]) -> dict[str, float]:
    """Its time, and the most memory that this process has held. Linux only."""
    taken = seconds(work)
    peak = re.findall(r"VmHWM:\s+(\d+)", Path("/proc/self/status").read_text())[0]
    return {"s": taken, "MB": int(peak) / 1024}
