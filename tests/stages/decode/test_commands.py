from smtflow.base.io.files import write_lines
from smtflow.stages.decode.loading import BATCH_SENTENCES


def test_a_malformed_tree_is_named_by_file_and_line_in_any_batch(smtflow, tmp_path):
    tree = "(S (A a) (B b))"
    for name, line in {"trees": tree, "target": "x y", "links": "0-0 1-1"}.items():
        write_lines(tmp_path / name, [line] * 3)
    write_lines(tmp_path / "input", [*[tree] * BATCH_SENTENCES, tree, "(S (A a)"])
    smtflow("extract-tree-rules", "trees", "target", "links", "-o", "rules", cwd=tmp_path)
    smtflow("lm", "train", "target", "-o", "lm", cwd=tmp_path)
    arguments = ["rules", "input", "--decoder", "t2s", "--lm", "lm", "-o", "output"]
    done = smtflow("decode", *arguments, cwd=tmp_path, fails=True)
    assert f"input, line {BATCH_SENTENCES + 2}:" in done.stderr
    assert not (tmp_path / "output").exists()
