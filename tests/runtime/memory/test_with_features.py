"""Corrections in a system that has a model of operation sequences."""

import json
import shutil

import smtflow as api
from smtflow.base.io.files import read_json


def test_a_new_phrase_is_not_taken_for_insertions(toy_model, smtflow, tmp_path):
    model, texts = shutil.copytree(toy_model, tmp_path / "model"), toy_model.parent
    options = "--source", texts / "es", "--alignment", texts / "links", "--settings", "{kind: osm}"
    smtflow("train-feature", texts / "nl", *options, "-o", model / "osm")
    manifest, weights = read_json(model / "model.json"), read_json(model / "weights")
    manifest["members"][0]["features"] = ["osm"]
    (model / "model.json").write_text(json.dumps(manifest))
    (model / "weights").unlink()
    (model / "weights").write_text(json.dumps(weights | {"osm": 0.5}))
    translator = api.load(model, memory=tmp_path / "memory")
    translator.learn("El oso gris oye al mapache azul.", "De grijze beer hoort de blauwe wasbeer.")
    (text,) = translator.translate(["El perro verde mira al mapache azul."])
    assert text == "de groene hond bekijkt de blauwe wasbeer."
