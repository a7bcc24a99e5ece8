import numpy as np

from smtflow.systems.components.rescorer import Question, answer


class Lengths:
    def __init__(self):
        self.seen = []

    def score_lists(self, lists, threads=1):
        for _, texts in lists:
            self.seen += texts
            yield np.array([len(text) for text in texts], float)


def test_a_hypothesis_of_several_members_is_scored_once():
    shared, own = Lengths(), Lengths()
    first = [("eins", ["a", "bb"]), ("zwei", ["ccc"])]
    second = [("eins", ["dddd", "bb", "a"]), ("zwei", ["a", "ccc"])]
    questions = [Question(shared, first), Question(own, first), Question(shared, second)]
    answer(questions, 1)
    assert [[each.tolist() for each in question.values] for question in questions] == [
        [[1, 2], [3]],
        [[1, 2], [3]],
        [[4, 2, 1], [1, 3]],
    ]
    assert shared.seen == ["a", "bb", "dddd", "ccc", "a"]
