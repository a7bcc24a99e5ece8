import subprocess
import sys

import smtflow as api


def test_each_line_is_answered_before_the_next_comes(toy_model, tmp_path):
    (tmp_path / "terms").write_text("oso\tUrsus\n")
    options = [toy_model, "--line-by-line", "--glossary", tmp_path / "terms", "--markup", "html"]
    command = ["timeout", "120", sys.executable, "-m", "smtflow", "translate", *options]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command, bufsize=0, **pipes) as child:
        for line, wanted in [("\ufeff<b>oso</b>\r", "<b>Ursus</b>"), ("", ""), ("león", "leeuw")]:
            child.stdin.write(f"{line}\n".encode())
            assert child.stdout.readline().decode() == f"{wanted}\n"
        assert b"line 4: is not utf-8" in child.communicate(b"le\xf3n\n")[1]


def test_a_stored_model_takes_a_line_sentence_by_sentence(smtflow, stored_model):
    sentences = ["Wir haben das Haus gesehen.", "Weil ich die Frau suche, schläft der Hund!"]
    done = smtflow("translate", stored_model, "--line-by-line", stdin=" ".join(sentences).encode())
    assert done.stdout == " ".join(api.load(stored_model).translate(sentences)) + "\n"
