"""What goes wrong."""


class AdoptError(Exception):
    """A run has failed. This is the base of the package's other errors."""


class ModelError(AdoptError, ValueError):
    """A problem, a file or a setting is at fault."""


class ServiceError(AdoptError):
    """A service or a node has refused a request. `status` is HTTP's, or None if there was no answer."""

    def __init__(self, message: str, status: "int | None" = None) -> None:
        super().__init__(message)
        self.status = status


class MisuseError(ModelError, TypeError):
    """An operator was used in a way that has no meaning in a model."""


class AdoptWarning(UserWarning):
    """Something was ignored, or read in a way that its author may not have meant."""
