import re

import pytest

from smtflow.base.errors import InputError
from support.workflow import ROOT, jobs, plan, rules, shipped

NO_EXPERIMENTS = {"catalogue", "local", "licensed", "original-programs"}
CONFIGS = sorted({path.stem for path in (ROOT / "config").glob("*.yaml")} - NO_EXPERIMENTS)


@pytest.mark.parametrize("name", CONFIGS)
def test_every_shipped_config_plans_only_rules_that_exist(name):
    text = "".join(path.read_text() for path in (ROOT / "rules").glob("*.smk"))
    needed = rules(jobs(plan(shipped(name))))
    assert needed["tune"] >= 2
    assert set(needed) <= set(re.findall(r"^use rule step from base as (\w+)", text, re.MULTILINE))


def test_each_direction_can_have_its_own_corpora():
    needed = jobs(plan(shipped("mafand", directions=["en-yor"])))
    read = [job.name for job in needed if job.parent.name == "read_corpus"]
    assert len(read) == 3
    assert all("yor" in name for name in read)


def test_systems_and_directions_share_the_steps_that_they_agree_on():
    systems = ["pbmt", "pbmt_rnnlm", "hiero", "t2s", "f2s"]
    config = shipped(systems=systems, segmentation=None, data={"gold_alignment": None})
    needed = rules(jobs(plan(config)))
    assert needed["align_direction"] == 2
    assert needed["choose_pairs"] == 1
    for rule in ("train_parser", "interpolate_lms", "extract_phrases", "extract_tree_rules"):
        assert needed[rule] == 2, rule
    assert needed["tune"] == 8


@pytest.mark.parametrize(
    ("change", "redone"),
    [
        ({"phrase": {"search": {"pop_limit": 7}}}, {"tune", "decode"}),
        ({"lm": {"order": 3}}, {"train_lm", "interpolate_lms", "tune", "decode"}),
        ({"hiero": {"search": {"pop_limit": 7}}, "rnnlm": {"hidden": 7}}, set()),
    ],
)
def test_a_changed_setting_renames_only_the_steps_that_depend_on_it(change, redone):
    before = jobs(plan(shipped(systems=["pbmt"])))
    assert set(rules(jobs(plan(shipped(systems=["pbmt"], **change))) - before)) == redone


def test_permuting_links_saves_the_second_alignment():
    def needed(realign):
        config = shipped(systems=["preorder"], preordering={"realign": realign})
        return rules(jobs(plan(config | {"directions": ["de-en"]})))

    assert needed(True)["align_direction"] == needed(False)["align_direction"] + 2
    assert needed(False)["permute_links"] == 1


def test_systems_inherit_from_the_config_and_from_each_other():
    systems = {"wide": {"like": "hiero", "tuning": {"nbest": 7}}, "wide_rnnlm": None}
    system = plan(shipped(systems=systems)).config.systems["wide_rnnlm"]
    assert (system.decoder, system.rescore, system.tuning.nbest) == ("hiero", True, 7)
    assert system.tuning.iterations == shipped()["tuning"]["iterations"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"tunning": {}}, "unknown key 'tunning'; did you mean 'tuning'"),
        ({"lm": {"ordr": 3}}, r"^the config: lm: unknown key 'ordr'; did you mean 'order'\. "),
        ({"systems": {"mine": {"decodr": "hiero"}}}, "systems.mine: .*did you mean 'decoder'"),
        ({"systems": ["heiro"]}, "did you mean 'hiero'"),
        ({"systems": {"a": {"like": "b"}, "b": {"like": "a"}}}, "circle"),
        ({"systems": {"a": {"combine": ["a", "pbmt"]}}}, "itself a combination"),
        ({"systems": {"=cmd": {"decoder": "hiero"}}}, "should match pattern"),
        ({"data": {"dev": "demo-dve"}}, "did you mean 'demo-dev'"),
        ({"directions": ["de-fr"], "systems": ["pbmt"]}, "no text in 'fr'"),
        ({"parsing": {"de": {"treebanks": []}}}, "Name a treebank in `parsing.de.treebanks`"),
        ({"data": {"pool": []}}, "nothing to select from"),
        ({"segmentation": {"target": {"de": {"method": "compounds"}}}}, "cannot be joined"),
        ({"data_dir": "nowhere"}, "nowhere: is not a folder"),
    ],
)
def test_a_faulty_config_is_refused_before_any_job(change, message):
    with pytest.raises(InputError, match=message):
        plan(shipped(**change))
