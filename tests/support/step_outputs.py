"""Fingerprints of what each step of the demo writes, to notice a change without a new version.

A step's name holds its version, so one name with the same inputs must give the same output.
"""

import hashlib
import json
import platform
import re

from numpy._core._multiarray_umath import __cpu_features__

from smtflow.base.io.compression import reading_bytes
from support.workflow import ROOT, plan, shipped

RECORD = ROOT / "tests/end_to_end/step_outputs.json"
# These do no arithmetic that a processor or a maths library could round differently.
EXACT = {
    *("demo_corpus", "read_corpus", "read_treebank", "clean", "cut_lines", "concatenate"),
    *("sample_pool", "choose_pairs", "segment", "symmetrise", "package_model"),
}
NUMBER = re.compile(rb"-?\d[\d.]*(?:e[-+]?\d+)?")


def digest(parts):
    return hashlib.sha256(repr(list(parts)).encode()).hexdigest()[:10]


def contents(path):
    for file in sorted(path.rglob("*")) if path.is_dir() else [path]:
        if file.is_file() and not file.name.startswith("."):
            with reading_bytes(file) as unpacked:  # Versions of Zstandard may pack differently.
                yield unpacked.read()


def without_digits(content):
    """Of a binary file, that leaves nothing to rely on."""
    return None if b"\0" in content else NUMBER.sub(b"0", content)


def describe(folder):
    """Each step has its kind, and digests of its inputs, its output, and that without digits."""
    steps, described = plan(shipped()).steps, {}
    for output, step in steps.by_output.items():
        if (folder / output).exists() and step.kind != "write_report":  # It shows times.
            paths = [output, *(key for key, of in steps.first_outputs.items() if of == output)]
            written = [content for path in paths for content in contents(folder / path)]
            read = (hashlib.sha256(b"".join(contents(folder / path))) for path in step.inputs)
            digests = [
                digest(each.digest() for each in read),
                digest(hashlib.sha256(content).digest() for content in written),
                digest(map(without_digits, written)),
            ]
            name = f"{step.kind} {digest([str(output), step.identity])}"
            described[name] = " ".join(digests)
    features = sorted(name for name, present in __cpu_features__.items() if present)
    machine = digest([platform.machine(), platform.libc_ver(), features])
    return {"machine": machine, "steps": described}


def changed_kinds(before, after):
    """Digits count on the machine of the record, and everywhere for the exact kinds."""
    changed = set()
    for name in before["steps"].keys() & after["steps"].keys():
        kind, old, new = (
            name.split()[0],
            before["steps"][name].split(),
            after["steps"][name].split(),
        )
        column = 1 if kind in EXACT or before["machine"] == after["machine"] else 2
        if old[0] == new[0] and old[column] != new[column]:
            changed.add(kind)
    return sorted(changed)


def recorded():
    return json.loads(RECORD.read_text())


def record(description):
    RECORD.write_text(json.dumps(description, indent=0, sort_keys=True) + "\n")
