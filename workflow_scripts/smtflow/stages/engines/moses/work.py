"""The scratch folder in which Moses's training programs run."""

import shutil
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

from smtflow.base.config.engines import Installation
from smtflow.base.errors import InputError
from smtflow.stages.engines.programs import Programs

_BLOCK_BYTES = 1 << 20


@dataclass
class Workshop:
    folder: Path
    programs: Programs
    threads: int
    memory_mb: int
    _messages: dict[str, str] = field(default_factory=dict)

    def __truediv__(self, name: str) -> Path:
        return self.folder / name

    def run(self, program: str, *arguments: object) -> None:
        self._messages[program] = self.programs.run(program, arguments, folder=self.folder)

    def in_parallel(self, tasks: Iterable[Callable[[], object]]) -> None:
        pool = ThreadPoolExecutor(self.threads)
        try:
            for future in [pool.submit(task) for task in tasks]:
                future.result()
        finally:
            pool.shutdown(cancel_futures=True)

    def sort(self, inputs: list[str], output: str) -> None:
        """Sorts by bytes, with this machine's `sort`. The inputs are removed."""
        if (path := shutil.which("sort")) is None:
            raise InputError("is not on the PATH", "Install coreutils.", "sort")
        host = Programs("moses", Installation(folder=str(Path(path).parent)))
        # Up to `threads` tasks run at once, and the scorers need room too.
        memory = f"{max(1, self.memory_mb // (2 * self.threads))}M"
        options = ["-S", memory, "--parallel=1", "-T", ".", "-o", output]
        host.run("sort", [*options, *inputs], folder=self.folder)
        for name in inputs:
            (self / name).unlink()

    def count_lines(self, name: str) -> int:
        if not (self / name).is_file():
            return 0
        with (self / name).open("rb") as file:
            return sum(block.count(b"\n") for block in iter(lambda: file.read(_BLOCK_BYTES), b""))

    def require_equal(self, program: str, lines: Mapping[str, int]) -> None:
        """These programs end well even where a full disk or a short input lost them lines."""
        if len(set(lines.values())) > 1:
            counts = ", ".join(f"{count} in {name}" for name, count in lines.items())
            raise self.failure(program, f"lost lines: there are {counts}")

    def failure(self, program: str, problem: str) -> InputError:
        return self.programs.failure(program, problem, self._messages.get(program, ""))
