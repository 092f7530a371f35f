"""A Dask cluster, watched so that a campaign never waits for work that nobody will do."""

from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import partial
from time import sleep
from typing import Any

from bilp_exact.model import BilpError
from bilp_exact.model.limits import Limits

_SECONDS_TO_CONNECT = 10.0
_SECONDS_FOR_A_WORKER = 10.0
_SECONDS_BETWEEN_LOOKS = 1.0

# Run by `exec`, since a function of ours could not even be unpickled where the package is missing.
_PROBE = "import bilp_exact.fuzzing.screening"
_DISMISS = "from bilp_exact.adapters.isolation import dismiss; dismiss(owner)"


class Cluster:
    """The workers of a Dask scheduler, which have `width` threads in all."""

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._name = client, f"the Dask scheduler at {address!r}"
        try:
            client.run_on_scheduler(exec, _PROBE, {})
        except ImportError as error:
            raise BilpError(f"{self._name} needs this release of bilp-exact: {error}") from None
        self.width = self._threads()

    def start(self, task: Callable[[], Any]) -> Callable[[], Any]:
        return partial(self._result, self._client.submit(_Closed(task), pure=False))

    def _result(self, future: Any) -> Any:
        while True:
            try:
                return future.result(timeout=_SECONDS_BETWEEN_LOOKS)
            except TimeoutError:
                self._threads()
            except BilpError:
                raise
            except Exception:
                self._threads()  # A worker that joined without the package is the likely cause.
                raise

    def _threads(self) -> int:
        """How many threads the workers have. Raise unless there are some, and all can work."""
        limits = Limits(_SECONDS_FOR_A_WORKER)
        while not (threads := sum(self._client.nthreads().values())):
            if limits.is_reached():
                raise BilpError(f"{self._name} has no worker")
            sleep(_SECONDS_BETWEEN_LOOKS / 10)
        for worker, error in self._client.run(exec, _PROBE, {}, on_error="return").items():
            if isinstance(error, ImportError):
                need = f"the Dask worker at {worker!r} needs this release of bilp-exact"
                raise BilpError(f"{need}: {error}")
        return int(threads)


class _Closed:
    """A task that Dask cannot take apart in search of its own types."""

    def __init__(self, task: Callable[[], Any]) -> None:
        self._task = task

    def __call__(self) -> Any:
        return self._task()


@contextmanager
def connected(address: str, owner: str) -> Iterator[Cluster]:
    """The cluster at `address`. The solver processes of `owner` on it end with the block."""
    if not address.strip():
        raise BilpError("the address of the scheduler is empty")
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise BilpError('a scheduler needs Dask: pip install ".[dask]"') from None
    try:
        client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise BilpError(f"cannot reach the Dask scheduler at {address!r}: {error}") from None
    with client:
        try:
            yield Cluster(client, address)
        except (CancelledError, KilledWorker, OSError) as error:
            raise BilpError(f"lost the Dask cluster ({type(error).__name__})") from None
        finally:
            with suppress(Exception):  # The cluster may be gone, and then so are the hosts.
                client.run(exec, _DISMISS, {"owner": owner}, on_error="ignore")
