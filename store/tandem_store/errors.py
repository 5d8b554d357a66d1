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
    """The database cannot be used now. Trying again later may work."""
