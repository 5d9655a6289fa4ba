"""Moving an analysis onto another encoding of its piece: by the notes, or else by measure."""

from .transfer import transfer

__all__ = ["transfer"]
