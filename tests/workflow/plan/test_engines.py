import pytest

from smtflow.base.errors import InputError
from smtflow.systems.components.engines import check_engines
from support.workflow import jobs, plan, rules, shipped

ENGINES = {"moses": "m", "travatar": {"image": "t.sif"}, "mgiza": "g"}
SYSTEMS = {
    "pbmt": None,
    "old": {"engine": "moses", "alignment": {"engine": "mgiza"}},
    "chart": {"decoder": "hiero", "engine": "moses2"},
    "forest": {"decoder": "f2s", "engine": "travatar"},
    "mixed": {"combine": ["pbmt", "chart_rnnlm", "forest"]},
}


def test_engines_replace_only_their_own_steps():
    config = shipped(systems=SYSTEMS, engines=ENGINES, directions=["de-en"])
    needed = rules(jobs(plan(config)))
    expected = {"train_moses": 2, "train_travatar": 1, "extract_phrases": 1, "extract_hiero": 0}
    expected |= {"mkcls": 2, "align_with_mgiza": 2, "interpolate_lms": 1, "convert_lm_for_moses": 1}
    assert {rule: needed[rule] for rule in expected} == expected


@pytest.mark.parametrize(
    ("system", "message"),
    [
        ({"engine": "moses2"}, "engines: {moses: FOLDER}"),
        ({"alignment": {"engine": "mgiza"}}, "engines: {mgiza: FOLDER}"),
        ({"engine": "travatar"}, "needs the decoder t2s or f2s"),
        ({"engine": "moses", "given": {"phrase_table": "table"}}, "only the builtin engine"),
    ],
)
def test_an_impossible_engine_is_refused(system, message):
    with pytest.raises(InputError, match=message):
        plan(shipped(systems={"mine": system}))


@pytest.mark.parametrize(
    ("system", "program"),
    [
        ({"engine": "moses2"}, "moses2"),
        ({"decoder": "t2s", "engine": "travatar"}, "forest-extractor"),
        ({"alignment": {"engine": "mgiza"}}, "mkcls"),
    ],
)
def test_missing_programs_are_named_before_any_job(tmp_path, system, program):
    engines = dict.fromkeys(ENGINES, str(tmp_path))
    with pytest.raises(InputError, match=f"has no program .*{program}"):
        check_engines(plan(shipped(systems={"mine": system}, engines=engines)).config)
