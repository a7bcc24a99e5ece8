"""Finding or downloading one file, with a checksum, retries and resuming."""

import gzip
import hashlib
import logging
import os
import re
import shutil
import time
import zlib
from contextlib import suppress
from email.utils import parsedate_to_datetime
from http import HTTPStatus
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from smtflow.base.config.corpora import FileSpec
from smtflow.base.errors import InputError
from smtflow.base.io.files import atomic_output, naming_a_full_disk

logger = logging.getLogger(__name__)

_TIMEOUT_SECONDS = 60
_LONGEST_PAUSE_SECONDS = 30
_LONGEST_ASKED_SECONDS = 600
_PAGE = re.compile(
    r"(\s|<\?xml[^>]*>|<!--.*?-->)*+<(!doctype\s+html|html|head|body|script|meta)\b",
    re.DOTALL | re.IGNORECASE,
)
_CHUNK_BYTES = 1 << 16
_CHECK_URL = "Correct `url`"
_RESUME = "Run the command again to resume"


class _TransferError(Exception):
    def __init__(
        self, reason: str, lasting: bool = False, advice: str = "Try again later", wait: float = 0
    ) -> None:
        super().__init__(reason)
        self.wait = wait
        self.lasting = lasting
        self.advice = advice


def fetch(
    spec: FileSpec, output: Path, data_dir: Path | None, attempts: int = 5, pause: float = 1.0
) -> dict[str, Any]:
    """Make `output` a link to the local file, or else the downloaded file.

    `pause` is the wait in seconds after the first failed attempt; it then doubles.
    """
    if local := spec.find(data_dir):
        _link(local, output, None if spec.copy_differs else spec.checksum)
        return {"source": str(local)}
    if spec.url is None:
        place = f"in {data_dir} or " if data_dir else ""
        raise InputError(
            f"is not found {place}in the working folder, and has no address to download it from",
            spec.if_missing or "Correct the path, or set `data_dir` to the folder that holds it.",
            spec.path,
        )
    saved = (data_dir or Path("<data_dir>")).expanduser() / _name_by_hand(spec, spec.url)
    if saved.is_file():
        _link(saved, output, spec.checksum)
        return {"source": str(saved)}
    try:
        with naming_a_full_disk(output):
            _download(spec.url, spec.checksum, output, attempts, pause)
    except _TransferError as error:
        also = "" if data_dir else ", and set `data_dir`"
        remedy = f"{error.advice}, or get the file by hand, save it as {saved}{also}."
        raise InputError(str(error), remedy, spec.url) from None
    return {"source": spec.url, "bytes": output.stat().st_size}


def _name_by_hand(spec: FileSpec, url: str) -> Path:
    if spec.path is not None and not spec.copy_differs:
        return Path(spec.path)
    address = urlsplit(url)
    parts = [part for part in address.path.split("/") if part not in ("", ".", "..")]
    if address.query:
        query = hashlib.sha256(address.query.encode()).hexdigest()[:8]
        parts[-1:] = [f"{query}.{''.join(parts[-1:]) or 'file'}"]
    return Path("downloads", address.hostname or "", *parts)


def _mismatch(path: Path, checksum: str | None) -> str | None:
    if checksum is None:
        return None
    algorithm = checksum.partition(":")[0]
    with path.open("rb") as file:
        digest = hashlib.file_digest(file, lambda: hashlib.new(algorithm, usedforsecurity=False))
    found = f"{algorithm}:{digest.hexdigest()}"
    return None if found == checksum.lower() else f"has the checksum {found}, not {checksum}"


def _link(local: Path, output: Path, checksum: str | None) -> None:
    if problem := _mismatch(local, checksum):
        raise InputError(problem, "Replace the file, or correct its `checksum`.", local)
    if output.parent.resolve() / output.name in (local.resolve(), local.absolute()):
        return
    with atomic_output(output) as partial:
        try:
            target, folder = local.resolve(), output.parent.resolve()
            moves_along = all(path.is_relative_to(Path.cwd()) for path in (target, folder))
            partial.symlink_to(os.path.relpath(target, folder) if moves_along else target)
        except OSError:  # Some file systems have no links.
            shutil.copyfile(local, partial)


def _download(url: str, checksum: str | None, output: Path, attempts: int, pause: float) -> None:
    # Unlike other partial outputs, these two files outlive a failure: the next run resumes.
    stem = f".download.{hashlib.sha256(url.encode()).hexdigest()[:12]}.{output.name}"
    partial, version = output.with_name(stem), output.with_name(f"{stem}.version")
    output.parent.mkdir(parents=True, exist_ok=True)
    failures, furthest = 0, 0
    while True:
        try:
            # Without a checksum or a version, old bytes might be those of another file.
            if checksum is None and not version.exists():
                partial.unlink(missing_ok=True)
            resumed = _transfer(url, partial, version)
            mismatch = _mismatch(partial, checksum)
            if mismatch and checksum and _unpacks_to(partial, checksum):
                mismatch = None
            # A login page has the wrong checksum too, but correcting that would be no remedy.
            page = _stand_in(partial)
            if problem := page or mismatch:
                partial.unlink()
                version.unlink(missing_ok=True)
                advice = _CHECK_URL if page else "Correct `checksum` if the file has a new release"
                raise _TransferError(problem, not resumed, advice)
            partial.replace(output)
            version.unlink(missing_ok=True)
            return
        except _TransferError as error:
            # An attempt that got further than any before does not count, unless it is the only one.
            can_resume = partial.exists() and (checksum or version.exists())
            size = partial.stat().st_size if can_resume else 0
            failures = 1 if size > furthest else failures + 1
            furthest = max(furthest, size)
            if error.lasting or failures == attempts:
                raise
            logger.warning("%s: %s; trying again", url, error)
            time.sleep(max(error.wait, min(pause * 2 ** (failures - 1), _LONGEST_PAUSE_SECONDS)))


def _unpacks_to(path: Path, checksum: str) -> bool:
    """A server may compress a file on its way, though asked not to. If so, this undoes it."""
    unpacked = path.with_name(f"{path.name}.unpacked")
    try:
        with suppress(gzip.BadGzipFile, EOFError, zlib.error):
            with gzip.open(path) as source, unpacked.open("wb") as target:
                shutil.copyfileobj(source, target)
            if _mismatch(unpacked, checksum) is None:
                unpacked.replace(path)
                return True
        return False
    finally:
        unpacked.unlink(missing_ok=True)


def _stand_in(path: Path) -> str | None:
    """What a server gave in the file's place."""
    with path.open("rb") as file:
        head = file.read(8192)
    with suppress(zlib.error):
        head = zlib.decompressobj(wbits=31).decompress(head, 8192) or head
    text = head.replace(b"\0", b"").decode(errors="ignore").lstrip("\ufeff")
    if not head.strip():
        return "gives an empty file"
    if text.startswith("version https://git-lfs"):
        return "gives a Git LFS pointer, not the file"
    return "gives a web page, not the file" if _PAGE.match(text) else None


def _transfer(url: str, partial: Path, version: Path) -> bool:
    """Complete `partial`; return whether bytes of an earlier attempt were kept."""
    import requests
    import urllib3

    offset = partial.stat().st_size if partial.exists() else 0
    headers = {"Accept-Encoding": "identity"}
    if offset:
        headers["Range"] = f"bytes={offset}-"
        if version.exists():
            headers["If-Range"] = version.read_text()
    try:
        with requests.get(url, headers=headers, stream=True, timeout=_TIMEOUT_SECONDS) as response:
            resumed = _check_response(response, partial, offset, headers.get("If-Range"))
            with partial.open("ab" if resumed else "wb") as file:
                if not resumed:
                    _record_version(response, version)
                # Undecoded: servers label .gz files as gzip-encoded, and checksums are of the .gz.
                file.writelines(response.raw.stream(_CHUNK_BYTES, decode_content=False))
            total = response.headers.get("Content-Range", "").rpartition("/")[2]
            if resumed and total.isdigit() and partial.stat().st_size < int(total):
                raise _TransferError("gave only a part of the file", advice=_RESUME)
    except requests.exceptions.SSLError:
        raise _TransferError("has no secure connection that can be verified") from None
    except (requests.ConnectionError, requests.Timeout):
        advice = "Check the network and any proxy, then run the command again"
        raise _TransferError("cannot be reached", advice=advice) from None
    except urllib3.exceptions.HTTPError:
        raise _TransferError("broke off before the end of the file", advice=_RESUME) from None
    except requests.RequestException as error:
        raise _TransferError(f"cannot be requested ({error})", True, _CHECK_URL) from None
    return resumed


def _check_response(response: Any, partial: Path, offset: int, version: str | None) -> bool:
    status = response.status_code
    resumed = status == HTTPStatus.PARTIAL_CONTENT
    fits = response.headers.get("Content-Range", "").startswith(f"bytes {offset}-")
    # Some servers ignore If-Range, and would continue the old file with bytes of the new one.
    fits = fits and (version is None or _version(response) in (None, version))
    if status == HTTPStatus.REQUESTED_RANGE_NOT_SATISFIABLE or (resumed and not fits):
        partial.unlink(missing_ok=True)
        raise _TransferError("cannot be resumed")
    if status not in (HTTPStatus.OK, HTTPStatus.PARTIAL_CONTENT):
        answer = f"answers {status} {response.reason}"
        if status >= 500 or status in (408, 429):
            wait = _asked_seconds(response.headers.get("Retry-After", ""))
            if wait > _LONGEST_ASKED_SECONDS:
                raise _TransferError(answer, True, f"Try again in {wait / 60:.0f} minutes")
            raise _TransferError(answer, wait=wait)
        if status == HTTPStatus.PROXY_AUTHENTICATION_REQUIRED:
            raise _TransferError(answer, True, "Put your login into `https_proxy` and `http_proxy`")
        raise _TransferError(answer, True, _CHECK_URL)
    return resumed


def _asked_seconds(value: str) -> float:
    """Retry-After is a number of seconds, or a date."""
    with suppress(ValueError, OverflowError):
        return (
            float(int(value))
            if value.strip().isdigit()
            else parsedate_to_datetime(value).timestamp() - time.time()
        )
    return 0


def _version(response: Any) -> str | None:
    tag = response.headers.get("ETag", "")
    # If-Range takes no weak tag (RFC 9110, 13.1.5).
    return tag if tag.startswith('"') else response.headers.get("Last-Modified")


def _record_version(response: Any, version: Path) -> None:
    if value := _version(response):
        version.write_text(value)
    else:
        version.unlink(missing_ok=True)
