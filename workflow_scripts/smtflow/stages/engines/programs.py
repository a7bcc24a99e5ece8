"""Finds and runs the programs of an installation, in a folder or in a container image."""

import os
import shlex
import shutil
import signal
import subprocess
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import IO

from smtflow.base.config.engines import Installation
from smtflow.base.errors import InputError, ProgramError

# Where the three projects' builds and `make install` leave their programs and scripts.
SUBFOLDERS = ("bin", "src/bin", "mgizapp/bin", "mgizapp/build/bin", "build/bin", "inst/bin", ".")
LAST_MESSAGES = 12

# Prints a line for each name: its path, or nothing. Arguments: folder, subfolders, names.
_SEARCH = """
folder=$1 subfolders=$2; shift 2
for name; do
    found=
    [ -n "$folder" ] || found=$(command -v "$name")
    for subfolder in $subfolders; do
        path=$folder/$subfolder/$name
        [ -n "$folder" ] && [ -z "$found" ] && [ -f "$path" ] && [ -x "$path" ] && found=$path
    done
    printf '%s\\n' "$found"
done
"""


class Programs:
    """`name` is the installation's key under `engines`, for messages."""

    def __init__(self, name: str, installation: Installation) -> None:
        self.name = name
        self.installation = installation
        self._paths: dict[str, str] = {}

    def require(self, programs: Iterable[str]) -> None:
        """A program is a name such as `extract`, or a script's path below the folder."""
        unknown = [program for program in dict.fromkeys(programs) if program not in self._paths]
        if not unknown:
            return
        found = dict(zip(unknown, self._search(unknown), strict=True))
        if missing := [program for program, path in found.items() if not path]:
            raise ProgramError(
                f"has no program {', '.join(missing)}",
                f"Build what is missing, or correct `engines.{self.name}`.",
                ":".join(filter(None, [self.installation.image, self.installation.folder])),
            )
        self._paths |= found

    def path(self, program: str) -> str:
        """Returns the path under which the installation's other programs see it."""
        self.require([program])
        return self._paths[program]

    def run(
        self,
        program: str,
        arguments: Sequence[object],
        *,
        folder: Path,
        stdin: Path | None = None,
        stdout: Path | None = None,
        reads: Sequence[Path] = (),
        environment: Mapping[str, str] | None = None,
    ) -> str:
        """Run it in `folder`, without a shell, and return its last messages.

        A container sees only `folder` and `reads`. These programs pass paths to shells and split
        them at spaces, so link their files into `folder` and give them relative names.
        """
        command = [self.path(program), *map(str, arguments)]
        with ExitStack() as files:
            messages = files.enter_context(tempfile.TemporaryFile(dir=folder))
            status = subprocess.run(
                self._wrapped(command, folder, reads, environment or {}),
                cwd=folder,
                stdin=files.enter_context(stdin.open("rb")) if stdin else subprocess.DEVNULL,
                stdout=files.enter_context(stdout.open("wb")) if stdout else messages,
                stderr=messages,
                check=False,
            ).returncode
            last = _last_lines(messages)
        if status:
            raise self.failure(program, f"{_ending(status)} as `{shlex.join(command)}`", last)
        return last

    def failure(self, program: str, problem: str, messages: str) -> ProgramError:
        """Also for a program that ended well, but whose output is short or malformed."""
        said = f"Its last messages:\n{messages}" if messages else "It left no message."
        remedy = f"Check `engines.{self.name}`, and the free memory and disk space. {said}"
        return ProgramError(problem, remedy, program)

    def _search(self, programs: Sequence[str]) -> list[str]:
        folder = self.installation.folder or ""
        if not self.installation.image:
            folder = str(Path(folder).expanduser().absolute())
            if not Path(folder).is_dir():
                raise ProgramError("is not a folder", f"Correct `engines.{self.name}`.", folder)
        search = ["sh", "-c", _SEARCH, "sh", folder, " ".join(SUBFOLDERS), *programs]
        result = subprocess.run(
            self._wrapped(search, None, (), {}),
            stdin=subprocess.DEVNULL,
            capture_output=True,
            check=False,
        )
        paths = os.fsdecode(result.stdout).split("\n")[:-1]
        if result.returncode or len(paths) < len(programs):
            messages = result.stderr.decode(errors="replace").strip()
            raise self.failure(str(self.installation.image), "could not be started", messages)
        return paths[-len(programs) :]

    def _wrapped(
        self,
        command: list[str],
        folder: Path | None,
        reads: Sequence[Path],
        environment: Mapping[str, str],
    ) -> list[str]:
        # Their sorting and number formats assume the C locale.
        variables = [f"{name}={value}" for name, value in {"LC_ALL": "C", **environment}.items()]
        command = ["env", *variables, "sh", "-c", 'exec "$@"', "sh", *command]
        image, runtime = self.installation.image, self.installation.runtime
        if image is None:
            return command
        if shutil.which(runtime) is None:
            remedy = f"Install it, or correct `engines.{self.name}.runtime`."
            raise ProgramError("is not on the PATH", remedy, runtime)
        mounts = _mounts([folder, *reads]) if folder else []
        if runtime in ("apptainer", "singularity"):
            options = [part for mount in mounts for part in ("--bind", mount)]
            options += ["--pwd", str(folder.resolve())] if folder else []
            file = str(Path(image).expanduser()) if image.startswith("~") else image
            return [runtime, "exec", *options, file, *command]
        options = ["--rm", "--interactive", "--network=none", "--entrypoint="]
        options += [f"--volume={mount}:{mount}" for mount in mounts]
        options += [f"--workdir={folder.resolve()}"] if folder else []
        # Docker would leave files that belong to root; Podman maps its root to the user.
        options += [f"--user={os.getuid()}:{os.getgid()}"] if runtime == "docker" else []
        return [runtime, "run", *options, image, *command]


def _mounts(paths: Sequence[Path]) -> list[str]:
    mounts = list(dict.fromkeys(str(path.resolve()) for path in paths))
    for mount in mounts:
        if ":" in mount or "," in mount:
            remedy = "Use a folder without ':' or ',' in its path."
            raise InputError("cannot be mounted in a container", remedy, mount)
    return mounts


def _ending(status: int) -> str:
    if status < 0:
        return f"was ended by a signal ({signal.strsignal(-status)})"
    return f"failed with status {status}"


def _last_lines(messages: IO[bytes]) -> str:
    messages.seek(max(0, messages.seek(0, os.SEEK_END) - 8192))
    lines = [line for line in messages.read().decode(errors="replace").splitlines() if line.strip()]
    return "\n".join(f"    {line[:300]}" for line in lines[-LAST_MESSAGES:])
