from types import SimpleNamespace

import pytest

from smtflow.workflow.running.failures import group_failure


@pytest.fixture
def group(tmp_path):
    """Two translations, each of which is finished and then scored. None means no log."""

    def make(*logs):
        files = [
            ("finish", "", "a"),
            ("score", "a", "a1"),
            ("finish", "", "b"),
            ("score", "b", "b1"),
        ]
        jobs = []
        for (rule, source, output), text in zip(files, logs, strict=True):
            log = tmp_path / f"{output}.log"
            log.unlink(missing_ok=True)
            if text is not None:
                log.write_text(text)
            jobs.append(
                SimpleNamespace(
                    rule_name=rule, input=[source], output=[output], log=[str(log)], rule_msg=None
                )
            )
        return group_failure(jobs)

    return make


@pytest.mark.parametrize("fault", ["error: the real fault", "Traceback (most recent call last):"])
def test_the_job_with_an_error_is_the_only_one_named(group, fault):
    message = group("", "a note\n", "", f"{fault}\n")
    assert message.count("The step") == 1 and "score failed" in message and "b1.log" in message
    assert "memory" not in message


def test_without_a_message_the_job_that_started_last_is_named(group):
    message = group("", "", None, None)
    assert message.count("The step") == 1 and "a1.log is empty" in message


def test_no_job_is_blamed_if_the_logs_cannot_tell(group):
    assert "A group of the steps finish, score failed, and left no" in group("", "", "", None)
    assert "never started" in group(None, None, None, None)
