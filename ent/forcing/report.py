"""What was assumed, estimated or doubted in one read."""

import warnings

import attrs

from ent.errors import EntWarning, notice


@attrs.define
class Report:
    """Says each thing once, and keeps it for the dataset's attributes."""

    notices: list[str] = attrs.Factory(list)
    doubts: list[str] = attrs.Factory(list)

    def note(self, message: str) -> None:
        if message not in self.notices:
            self.notices.append(message)
            notice(message)

    def warn(self, message: str) -> None:
        if message not in self.doubts:
            self.doubts.append(message)
            warnings.warn(message, EntWarning, stacklevel=2)

    def attributes(self) -> dict[str, str]:
        """One line a message, since NetCDF attributes cannot be empty lists."""
        return {"notices": "\n".join(self.notices), "warnings": "\n".join(self.doubts)}


def count(number: int, noun: str = "value") -> str:
    """``1 value`` or ``2,000 values``."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
