"""Opens a journal again, to go on writing it after its last sound record.

Nothing on the disk changes until `writer` is called, and what that takes out is kept beside it.
"""

import os
from contextlib import closing, suppress
from itertools import count
from pathlib import Path
from typing import BinaryIO

from codeline.errors import Place, Problem, Unusable, file_errors
from codeline.journal import VERSION, Header, Journal, JournalWriter, Reopened
from codeline.output import claim, create, discard, refuse_existing, sync_folder, writing
from codeline.records import End
from codeline.words import clock


class Reopening:
    def __init__(self, path: Path, copy: Path | None = None, overwrite: bool = False) -> None:
        """With a `copy`, the journal is left as it is, and its sound records begin that file."""
        with suppress(OSError):
            copy = None if copy and copy.samefile(path) else copy
        if copy and not overwrite:
            refuse_existing(copy)
        self.notes: list[str] = []  # of what was done to the file, for the user
        self.journal = Journal(path)
        self._path, self._copy, self._overwrite = path, copy, overwrite
        with file_errors(path, "open the journal to go on with it"):
            self._file: BinaryIO = path.open("rb") if copy else path.open("r+b")
        try:
            claim(self._file, path)
            self.sound = self.journal.keep_to_sound_part()
            if not copy:
                self._refuse_damage_in_the_middle()
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self._file.close()

    def writer(self, header: Header) -> JournalWriter:
        """The journal is written afresh if this is not the header that it has."""
        if self._copy:
            if self.sound.damaged_at is not None:
                self.notes.append(f"{self._damage()}, so what follows is left out of {self._copy}")
            return self._write_copy(self._copy, header, self._overwrite)
        if self.journal.version < VERSION:
            kept = self._keep(0, f"format-{self.journal.version}")
            self.notes.append(f"{self._path} now has checksums. The file as it was is {kept}")
        elif self.sound.damaged_at is not None:
            kept = self._keep(self.sound.damaged_at, "tail")
            self.notes.append(f"{self._damage()}, with nothing sound after it. That is now {kept}")
        if self.journal.version < VERSION or header != self.journal.header:
            return self._replace(header)
        with writing(self._path):
            self._file.truncate(self._file.seek(self.sound.size))
        return JournalWriter(self._path, Reopened(self._file, self.journal.salt + self.sound.size))

    def _refuse_damage_in_the_middle(self) -> None:
        if self.sound.damaged_at is not None and self.journal.goes_on_after(self.sound.damaged_at):
            cure = (
                "To go on from just before the damage, add --journal NEW. "
                "This file is then left as it is."
            )
            cause = f"{self._damage('the journal')}, and more of its history follows"
            raise Unusable(Problem(Place(str(self._path)), cause, cure))

    def _damage(self, name: str = "") -> str:
        where = f"at byte {self.sound.damaged_at}, after {clock(self.sound.last_us / 1e6)}"
        return f"{name or self._path} is damaged {where}"

    def _keep(self, offset: int, suffix: str) -> Path:
        """Copy the journal's bytes from here on to a new file beside it."""
        names = (f"{self._path}.{suffix}" + f".{number}" * (number > 1) for number in count(1))
        kept = Path(next(name for name in names if not os.path.lexists(name)))
        with create(kept, overwrite=False) as file:
            self._file.seek(offset)
            file.write(self._file.read())
            file.flush()
            os.fsync(file.fileno())
        sync_folder(kept)
        return kept

    def _replace(self, header: Header) -> JournalWriter:
        """In one step, so that a power cut leaves either the old file or the new."""
        real = self._path.resolve()
        draft = real.with_name(f".{real.name}.draft")
        writer = self._write_copy(draft, header, overwrite=True)
        with writing(self._path):
            draft.chmod(real.stat().st_mode)
            draft.replace(real)
        sync_folder(real)
        writer.path = self._path
        return writer

    def _write_copy(self, path: Path, header: Header, overwrite: bool) -> JournalWriter:
        writer = JournalWriter(path, header, overwrite)
        try:
            for record in self.journal:
                if type(record) is not End:
                    writer.write(record)
            writer.flush()
            writer.sync()
        except BaseException:
            with closing(writer):
                discard(path)
            raise
        return writer
