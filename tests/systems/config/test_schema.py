import json

import jsonschema
import pytest

from smtflow.systems.config.schema import json_schema, reference_page
from support.workflow import ROOT, shipped


def test_the_generated_files_are_current():
    assert (ROOT / "config/schema.json").read_text() == json_schema() + "\n", "run make generate"
    assert (ROOT / "docs/config.md").read_text() == reference_page() + "\n", "run make generate"


def test_every_key_has_a_description():
    assert "| None" not in reference_page()


@pytest.mark.parametrize("name", ["config", "ted", "multi30k"])
def test_the_schema_takes_the_shipped_configs_and_no_misspelt_key(name):
    schema = json.loads(json_schema())
    jsonschema.validate(shipped(name), schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(shipped(name, lm={"ordr": 3}), schema)
