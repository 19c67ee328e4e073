"""Which updated model a browser tab is working with, and what it was made from."""

from omp.advice.kept_update import KeptUpdate, kept_update
from omp.meeting.home import admitted_model

from ...state.store import Store

STALE = "The table has changed since this model was updated. Update it again."


def latest_update(store: Store) -> KeptUpdate | None:
    """The last update made in this tab, or else the sidebar's model if it is one."""
    paths = [*reversed(store.uploaded_models.values()), store.scenario.model.base]
    return next(filter(None, map(kept_update, paths)), None)


def model_before_update(store: Store, base: str) -> str:
    """A model, or the one that it was updated from here, which hasn't seen the table."""
    update = kept_update(base)
    return store.access.model_path(admitted_model(update.origin, store.uploaded_models)) if update else base
