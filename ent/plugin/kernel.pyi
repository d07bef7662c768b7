from typing import Any

class KernelFailure(Exception): ...

class Kernel:
    def __init__(self, layout: Any) -> None: ...

class Now:
    step_length: float
    time: int
    seconds_of_day: float
    year: int
    month: int
    day_of_month: int
    day_of_year: int
    days_in_year: int
    new_day: bool
    first: bool
