"""Functions for workers, which must be able to import them."""

import os
import time
from pathlib import Path


def square(number):
    if number < 0:
        raise ValueError("negative")
    return number * number


def die_on_seven(marker, number):
    """Once, if there is a marker file to leave; otherwise always."""
    if number == 7 and not (marker and Path(marker).exists()):
        if marker:
            Path(marker).touch()
        os._exit(1)
    time.sleep(0.01)
    return number
