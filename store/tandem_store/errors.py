"""Why the store refuses. Each message is written for the caller of the API."""


class NotFoundError(LookupError):
    """There is no such instance, job or scenario."""


class ConflictError(Exception):
    """The request does not fit the present state of an instance or a job."""


class KeyReusedError(Exception):
    """An idempotency key came again with another request."""


class QueueFullError(Exception):
    """As many jobs as the operator allows are unfinished."""


class UnavailableError(Exception):
    """The database or the broker cannot be used now. Trying again later may work.

    `cause` is for the operator alone, as it may name hosts and users.
    """

    def __init__(self, message: str, cause: str = "") -> None:
        super().__init__(message)
        self.cause = cause
