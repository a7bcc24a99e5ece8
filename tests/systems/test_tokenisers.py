"""Each system gets the tokens that it needs, whatever the config's other systems need."""

import pytest

from support.workflow import jobs, plan, shipped

ENGINES = {"moses": "/opt/moses"}


def planned(**systems):
    return plan(shipped(systems=systems, engines=ENGINES, tokeniser="auto", directions=["de-en"]))


def tokeniser_of(experiment, system):
    step = experiment.steps.by_output[experiment.folder / "de-en" / system / "model"]
    return step.values["settings"][0].text.source_tokeniser


@pytest.mark.parametrize(
    "other",
    [
        {"engine": "moses2"},
        {"given": {"language_models": ["lm.arpa"]}},
        {"parsing": {"de": {"parses": {"some-corpus": "trees"}}}},
    ],
)
def test_adding_a_system_that_needs_moses_tokens_retrains_no_other(other):
    before, after = planned(pbmt=None), planned(pbmt=None, other=other)
    assert jobs(before) <= jobs(after)
    assert (tokeniser_of(after, "pbmt"), tokeniser_of(after, "other")) == ("reversible", "moses")


def test_only_the_systems_that_are_combined_with_it_take_its_tokens():
    combinations = {"both": {"combine": ["pbmt", "other"]}, "ours": {"combine": ["hiero", "pbmt"]}}
    experiment = planned(**combinations, other={"engine": "moses2"}, preorder_itg=None)
    assert jobs(planned(preorder_itg=None)) <= jobs(experiment)
    assert {tokeniser_of(experiment, name) for name in ("both", "pbmt", "hiero")} == {"moses"}
