"""The errors and warnings that pylpcm raises."""


class PylpcmError(Exception):
    """The base of every error that pylpcm raises."""


class InputError(PylpcmError, ValueError):
    """Bad input. The message names the cause and the cure."""


class FormulaError(InputError):
    """A formula that cannot be read or that names no model. The message points at the place."""


class StorageError(PylpcmError, OSError):
    """A file cannot be written. What was at its path before is unchanged."""


class PylpcmWarning(UserWarning):
    """The base of every warning that pylpcm gives."""


class DataWarning(PylpcmWarning):
    """The network is unusual, or something in it was set aside."""


class OptionWarning(PylpcmWarning):
    """An option of latentnet's was accepted, and has no effect here."""


class StorageWarning(PylpcmWarning):
    """Something could not be stored, or a stored run cannot go on exactly as it would have."""


class ConvergenceWarning(PylpcmWarning):
    """A result is in doubt. The message says what to do next."""


class ModelWarning(PylpcmWarning):
    """The model misfits in a way that can overturn its answer. The message says what to try."""
