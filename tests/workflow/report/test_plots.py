import base64
from xml.etree import ElementTree

from smtflow.workflow.report.plots import panel_chart


def test_curves_far_apart_each_get_an_axis_of_one_point():
    curves = {"high": [(0, 30.0), (9000, 30.3)], "low": [(0, 10.0), (9000, 10.3)], "$x$": [(0, 20)]}
    image = base64.b64decode(panel_chart(curves, "Pairs", "BLEU").partition(",")[2])
    texts = {node.text for node in ElementTree.fromstring(image).findall(".//{*}text")}
    assert {*curves, "29.8", "30.6", "9.8", "10.6"} <= texts
