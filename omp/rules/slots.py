"""The two places in a procedure that take a rule of one's choice: sardine's and anchovy's."""

from dataclasses import dataclass

from omp.rules import anchovy, sardine
from omp.rules.method import Method


@dataclass(frozen=True)
class Slot:
    """Choosing a rule at ``kind_key`` brings that rule's own settings, whose keys begin with ``prefix``."""

    species: str
    chooser: str  # the name, within ``rule``, of the setting that chooses
    base: type[Method]
    built_in: tuple[type[Method], ...]

    @property
    def kind_key(self) -> str:
        """The scenario key that chooses the rule."""
        return f"rule.{self.chooser}"

    @property
    def prefix(self) -> str:
        """How the keys of the rule's own settings begin."""
        return f"rule.{self.species}."


SARDINE = Slot("sardine", "kind", sardine.SardineRule, sardine.BUILT_IN)
ANCHOVY = Slot("anchovy", "anchovy_kind", anchovy.AnchovyRule, anchovy.BUILT_IN)
SLOTS = (SARDINE, ANCHOVY)
KIND_KEYS = tuple(slot.kind_key for slot in SLOTS)
OWN_PREFIXES = tuple(slot.prefix for slot in SLOTS)


def slot_of(rule: object) -> Slot | None:
    """The slot that a class fits, if it is a rule."""
    return next((slot for slot in SLOTS if isinstance(rule, type) and issubclass(rule, slot.base)), None)
