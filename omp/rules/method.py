"""What the sardine and the anchovy rules have in common."""

from typing import Any, ClassVar, Self

from omp.base.settings import Settings


class Method(Settings):
    """A way of setting one species' TAC. It is chosen by its ``key``, and may be built in or a plug-in."""

    key: ClassVar[str] = ""
    title: ClassVar[str] = ""
    warnings: ClassVar[tuple[str, ...]] = ()
    """What anyone who reads its results must be told."""

    def snapshot(self) -> Self:
        """A plug-in runs as itself, since it may rely on anything that param or ``super()`` offers."""
        return super().snapshot() if is_built_in(type(self)) else self


def is_built_in(code: Any) -> bool:
    """Whether a class or a function comes with OMP Explorer."""
    return code.__module__.startswith(f"{__package__}.")


def is_plug_in(rule: Any) -> bool:
    """Whether one species' rule is neither built in nor the snapshot of one that is."""
    return isinstance(rule, Method) and not is_built_in(type(rule))


def has_plug_in(procedure: Any) -> bool:
    """Whether either species' rule is a plug-in, in a scenario's ``rule`` or its snapshot."""
    return is_plug_in(procedure.sardine) or is_plug_in(procedure.anchovy)
