"""The commands of docs/paper-tutorial.md."""

import re

from support.manual import Shell, blocks

PAGE = "docs/paper-tutorial.md"


def test_the_walk_through_plans_its_run(tmp_path):
    shell, (estimate, overlay, run, *_) = Shell(tmp_path), blocks(PAGE, "sh")
    assert "hours of CPU time" in shell(estimate)
    shell(overlay)
    planned = shell(f"{run.strip()} --dry-run")
    assert re.search(r"^download +\d", planned, re.M)


def test_the_walk_through_fills_the_table(shared_data, tmp_path):
    (tmp_path / "corpora").symlink_to(shared_data)
    *_, once, thrice = map(Shell(tmp_path), blocks(PAGE, "sh"))
    for table, ours in ((once, r"[\d.]+"), (thrice, r"[\d.]+ ± [\d.]+")):
        for system, published in (("Baseline", "11.03"), ("Primary", "11.07")):
            assert re.search(rf"^\| {system} \| {published} \| \**{ours}\** \|", table, re.M)
