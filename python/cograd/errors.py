"""Faults and warnings, in the words of the Python interface."""

import re
import sys
import warnings

_ARGUMENTS = {"--set": "data=", "--csv": "data=", "--tunable": "tunable=", "--relax": "relax=True",
              "--columns": "columns=", "--skip-missing": "skip_missing=True", "--start": "start="}
_FLAG = re.compile(rf"(?<![\w-])({'|'.join(_ARGUMENTS)})(?![\w-])")
_HEADLINE = re.compile(r"^(?:(.*):(\d+):(\d+): )?(?:error|warning|note): .*", re.MULTILINE)


class ModelError(ValueError):
    """A fault in a model, its data or an argument. The message shows the line with a caret, if there is one."""

    def __init__(self, message: str) -> None:
        super().__init__(message)
        place = _HEADLINE.match(message)
        self.file: str | None = place[1] if place else None
        self.line = int(place[2]) if place and place[2] else None
        self.column = int(place[3]) if place and place[3] else None


class UnknownNameError(ModelError, KeyError):
    """A name that the model does not have, or not of the kind that is needed."""

    def __str__(self) -> str:
        return str(self.args[0])


class ModelWarning(UserWarning):
    """A doubt about a model, its data or a result."""


def reword_sentence(sentence: str) -> str:
    """The library names the command's flags."""
    return _FLAG.sub(lambda flag: _ARGUMENTS[flag[0]], sentence) if "--" in sentence else sentence


def reword(lines: str) -> str:
    """Excerpts of the model stay as they are."""
    return _HEADLINE.sub(lambda line: reword_sentence(line[0]), lines).rstrip("\n").removeprefix("error: ")


def warn(message: str) -> None:
    """Blames the nearest caller outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message.removeprefix("warning: "), ModelWarning, stacklevel=level)
