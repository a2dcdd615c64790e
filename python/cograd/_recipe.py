"""All that loading a model took, in a form that pickles, so that another process can load the same."""

import contextlib
import os
import pickle
import tempfile
import uuid
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from ._data import Datum
from .errors import ModelError


@dataclass(eq=False)
class Recipe:
    text: str | None  # of the first input, if that is not a file
    paths: list[str]
    data: list[Datum]
    tunables: list[str]
    backend: str
    threads: int  # 0 for the default
    relax: bool
    seed: int
    columns: str | None
    skip_missing: bool
    token: str = field(default_factory=lambda: uuid.uuid4().hex)
    folder: str = "/"  # where relative paths begin
    files: dict[str, bytes] = field(default_factory=dict)  # by path, as the library spells it

    @cached_property
    def pickled(self) -> bytes:
        """For tasks, which each carry it and seldom need it."""
        return pickle.dumps(self)

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "pickled"}

    def keep_files(self, read: list[str]) -> None:
        """At once, since the files may have changed or gone by the time that a copy is needed."""
        read = read if self.text is None else read[1:]
        self.files = {path: Path(path).read_bytes() for path in dict.fromkeys(read) if os.path.isfile(path)}
        with contextlib.suppress(FileNotFoundError):
            self.folder = os.getcwd()

    def place_in(self, mirror: str, path: str) -> str:
        """The dot marks a path as relative, so that a message can show it as it was given."""
        return mirror + os.path.join(self.folder, ".", path)

    @contextlib.contextmanager
    def mirrored(self) -> Iterator[str]:
        """A temporary folder that stands for /, with the files in it."""
        with tempfile.TemporaryDirectory(prefix="cograd-") as scratch:
            # The depth keeps a path with many .. inside.
            mirror = scratch + "/up" * max((path.count("..") for path in self.files), default=0)
            copies = {self.place_in(mirror, path): content for path, content in self.files.items()}
            # A file that was found in the working folder must now be found beside the text that names it.
            for folder in {os.path.dirname(path) for path in copies}:
                for path, content in self.files.items():
                    if not os.path.isabs(path) and ".." not in path and path not in self.paths:
                        copies.setdefault(os.path.join(folder, path), content)
            os.makedirs(self.place_in(mirror, ""), exist_ok=True)
            for path, content in copies.items():
                os.makedirs(os.path.dirname(path), exist_ok=True)
                Path(path).write_bytes(content)
            yield mirror

    def check_files(self, mirror: str, read: list[str]) -> None:
        """A file that the model names by an absolute path is read where it is."""
        for path in read:
            if not path.startswith(mirror) and self.files.get(path) != Path(path).read_bytes():
                raise ModelError(f"{path} is not the file that the model was first loaded with")
