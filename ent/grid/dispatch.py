"""Handing blocks to Dask: this process, the local cores, or a cluster."""

import contextlib
import multiprocessing
import os
import sys
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import BrokenExecutor
from typing import Any

import cloudpickle
import dask
import dask.multiprocessing
from dask.callbacks import Callback
from dask.system import CPU_COUNT

from ent.engine.timeline import checked_count
from ent.errors import ConfigurationError, FileError, SimulationError, notice
from ent.grid.blocks import run_block
from ent.grid.job import Job, Tile
from ent.grid.store import Store

_MOST_WORKERS = 1024
_CONNECT_SECONDS = 10
_RESUME = "The finished blocks are kept: run the same command again to resume."
# HDF5 and Python's warning filters belong to the whole process, so it runs one block at a time.
_ONE_BLOCK = threading.Lock()


def _block(parcel: bytes, tile: Tile) -> None:
    with _ONE_BLOCK:
        job, store = cloudpickle.loads(parcel)
        if not store.path.is_dir():
            raise FileError(f"A worker cannot see {store.path}. All must share one file system.")
        run_block(job, store, tile)


def _follow_parent() -> None:
    """End a local worker when the run is killed."""

    def wait() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=wait, daemon=True).start()


def _locally(tasks: Sequence[Any], workers: int, one_done: Callable[[], None]) -> None:
    keys = {task.key for task in tasks}
    how: dict[str, Any] = {"scheduler": "synchronous"}
    if workers > 1:
        how = {"scheduler": "processes", "num_workers": workers, "chunksize": 1}
        how["initializer"] = _follow_parent
    # A forked worker starts at once, and a script needs no `if __name__ == "__main__"`.
    start = dask.config.get("multiprocessing.context", "fork" if sys.platform == "linux" else None)
    try:
        with (
            dask.config.set({"multiprocessing.context": start or "spawn"}),
            Callback(posttask=lambda key, *_: one_done() if key in keys else None),
        ):
            dask.compute(*tasks, optimize_graph=False, **how)
    except BrokenExecutor:
        raise SimulationError(
            f"A worker was killed, perhaps for want of memory: try a smaller block. {_RESUME}"
        ) from None
    except dask.multiprocessing.RemoteException as error:
        raise error.exception from error


def _on_cluster(tasks: Sequence[Any], scheduler: Any, one_done: Callable[[], None]) -> None:
    import distributed

    with contextlib.ExitStack() as stack:
        client = scheduler
        if not isinstance(client, distributed.Client):
            try:
                client = distributed.Client(
                    scheduler, timeout=_CONNECT_SECONDS, set_as_default=False
                )
            except (OSError, ValueError, TypeError) as error:
                raise ConfigurationError(
                    f"Cannot reach a Dask scheduler at {scheduler} ({error}). Give an address such"
                    " as tcp://host:8786, where `dask scheduler` is running."
                ) from None
            stack.enter_context(client)
        if not client.nthreads():
            notice("The scheduler has no workers yet. Waiting for them.")
        futures = client.compute(list(tasks), optimize_graph=False)
        stack.callback(client.cancel, futures)
        try:
            for future in distributed.as_completed(futures, loop=client.loop):
                future.result()
                one_done()
        except distributed.KilledWorker:
            raise SimulationError(
                "One block killed several workers in turn, perhaps for want of memory: try a"
                f" smaller block. {_RESUME}"
            ) from None
        except distributed.client.FutureCancelledError:
            raise SimulationError(f"The scheduler went away. {_RESUME}") from None


def check_workers(workers: int | None, scheduler: Any) -> int:
    """How many local processes to use."""
    if workers is not None and scheduler is not None:
        raise ConfigurationError("A scheduler has its own workers. Give one or the other.")
    return CPU_COUNT if workers is None else checked_count("workers", workers, _MOST_WORKERS)


def dispatch(
    job: Job,
    store: Store,
    tiles: Sequence[Tile],
    workers: int,
    scheduler: Any,
    one_done: Callable[[], None],
) -> None:
    """Run blocks until all are in the store."""
    # As bytes, so that only the workers need the plug-ins, and not the scheduler.
    parcel = dask.delayed(cloudpickle.dumps((job, store)), traverse=False)
    tasks = [dask.delayed(_block)(parcel, tile) for tile in tiles]
    if scheduler is None:
        _locally(tasks, min(workers, len(tasks)), one_done)
    else:
        _on_cluster(tasks, scheduler, one_done)
