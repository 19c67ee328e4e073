"""The units that a mapping file may name."""

from omp.base.arrays import Array
from omp.base.errors import InputError

# For each of the model's units, the power of ten that takes another unit to it.
_POWERS = {
    "thousand t": {"kg": -6, "t": -3, "kt": 0, "million t": 3},
    "billion": {"fish": -9, "thousand": -6, "million": -3},
    "g": {"kg": 3},
    "per thousand t": {"per t": 3},
    "billion per thousand t": {"fish per t": -6, "fish per kg": -3, "fish per g": 0},
    "": {"1": 0, "percent": -2, "%": -2},
}


def convert(values: Array, unit: str, wanted: str, where: str) -> Array:
    """``values`` in ``unit`` as values in the model's unit, ``wanted``."""
    powers = {wanted: 0} | _POWERS.get(wanted, {})
    words = [word.removesuffix("s") for word in unit.lower().split()]
    name = " ".join("t" if word in ("tonne", "ton") else word for word in words)
    if name not in powers:
        choices = ", ".join(filter(None, powers))
        raise InputError(f"{where}: the unit '{unit}' is not one of {choices}. For any other, give a scale.")
    power = powers[name]
    return values * 10**power if power >= 0 else values / 10**-power
