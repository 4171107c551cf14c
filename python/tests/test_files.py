"""Reading formulas and benchmarks, predicting and scoring, against the commands."""

import gzip
import json
import shutil
from subprocess import PIPE

import pytest
from harness import FIXTURES, dimacs_clauses

import satstream
from satstream import Formula, Prediction, SatstreamError
from satstream.torch import DataLoader


def test_read_dimacs_reads_and_warns_as_the_command_does(tmp_path, monkeypatch, caplog):
    monkeypatch.chdir(tmp_path)
    text = b"c old\r\np cnf 69 2\r\n1 -70\r\n 0 0\r\n%\r\n0\r\n"
    (tmp_path / "-ä.gz").write_bytes(gzip.compress(text))
    formula = satstream.read_dimacs("-ä.gz")
    assert (formula.variables, formula.clauses) == (70, [[1, -70], []])
    assert "-ä.gz" in caplog.text and "70" in caplog.records[0].message


def test_read_dimacs_has_the_commands_errors(commands, folder, tmp_path):
    (tmp_path / "bad.cnf").write_text("p cnf 2 1\n1 x 0\n")
    paths = tmp_path / "bad.cnf", tmp_path / "missing.cnf"
    with commands.start("inspect", *paths, stderr=PIPE, text=True) as command:
        expected = command.communicate()[1].splitlines()
    assert len(expected) == 2
    for path, line in zip(paths, expected):
        with pytest.raises(SatstreamError) as refusal:
            satstream.read_dimacs(path)
        assert f"error: {refusal.value}" == line
    with pytest.raises(SatstreamError, match="holds 200 formulas"):
        satstream.read_dimacs(folder)


def test_a_benchmarks_splits_are_the_published_ones(real, folder, client):
    for split, instances in real.items():
        published = list(client.instances(f"satstream.dataset.easy.{split}"))
        assert [(x.id, x.file, x.satisfiable, x.core) for x in instances] == [
            (x.id, x.file, x.satisfiable, x.core) for x in published
        ]
        assert all(x.clauses == dimacs_clauses(folder / x.file) for x in instances)
    assert list(map(len, (real.train, real.valid, real.test))) == [120, 20, 60]


def test_a_split_can_be_loaded_with_its_witnesses(folder):
    train = satstream.benchmark(folder, witnesses=True, core_time=0.001).train
    batches = list(DataLoader(train, 50, shuffle=True))
    assert [batch.num_graphs for batch in batches] == [50, 50, 20]
    assert all(x.has_witness.equal(x.satisfiable == 1) for x in batches)


def test_a_model_answers_as_the_command_does(commands, real, folder, tmp_path):
    file = shutil.copy(FIXTURES / "v5" / "lpgnn-recurrent.safetensors", tmp_path / "m")
    instances = real.valid[:6]
    files = [folder / instance.file for instance in instances]
    lines = commands.run("predict --json --scores --rounds 5 --model", file, *files)
    model = satstream.load_model(file)
    file.unlink()

    predictions = model.predict(instances, rounds=5)

    assert len(predictions) == 6
    for prediction, line in zip(predictions, map(json.loads, lines.splitlines())):
        assert list(prediction.assignment) == [x > 0 for x in line["assignment"]]
        assert (prediction.violated, prediction.answer) == (
            line["violated"],
            line["answer"],
        )
        for key in "sat_probability", "true_probabilities", "core_probabilities":
            assert getattr(prediction, key) == pytest.approx(line[key], abs=1e-4)


def test_many_and_odd_formulas_keep_their_order():
    odd = [Formula(0, []), Formula(2, [[]]), Formula(3, [[1, 1, -1]])]
    units = [Formula(1, [[1 if n % 3 else -1]]) for n in range(1100)]
    predictions = satstream.load_model().predict(odd + units, rounds=8)
    assert [x.violated for x in predictions[:3]] == [0, 1, 0]
    assert [x.assignment[0] for x in predictions[3:]] == [
        n % 3 > 0 for n in range(1100)
    ]


def test_score_gives_the_evaluators_metrics(real, host, client, name):
    def predict(formulas):
        return satstream.load_model().predict(formulas, rounds=2)

    with client.run(name, dataset="easy") as run:
        run.evaluate(1, 1, predict, splits="test")
    (point,) = host.await_points(name, "test", [1])

    scores = satstream.score(predict(real.test), real.test)

    assert len(scores) == 8 and 0 < scores["solved"].value < 1
    for key, estimate in scores.items():
        expected = point[key], point[f"{key}_low"], point[f"{key}_high"]
        assert estimate == pytest.approx(expected, abs=1e-6)


def test_score_leaves_out_what_a_model_does_not_predict(real):
    scores = satstream.score([Prediction(0.9)] * 20, real.valid)
    assert sorted(scores) == ["accuracy", "auc", "brier"]
    assert float(scores["accuracy"]) == 0.5


def test_a_notebook_is_shown_the_proof_of_a_label(real, profile):
    sat, unsat = satstream.generate(profile, 2)
    assert "<b>x<sub>" in sat._repr_html_() and "core are bold" in unsat._repr_html_()
    assert (
        "(x<sub>1</sub>&nbsp;∨&nbsp;¬x<sub>2</sub>) ∧ ()"
        in Formula(2, [[1, -2], []])._repr_html_()
    )
    assert len(Formula(1, [[1] * 1000] * 1000)._repr_html_()) < 20_000
    assert "50.0% SAT" in str(profile) and "shapes" in profile._repr_html_()
    assert "30 SAT and 30 UNSAT" in real._repr_html_()


def test_misuse_is_refused(real, saved):
    model, one = satstream.load_model(), real.test[0]
    for message, call in {
        "not a satstream model": lambda: satstream.load_model(saved),
        "takes a list of formulas": lambda: model.predict(one),
        "^formula 1: .* the limit is 9": lambda: model.predict(
            [Formula(1, []), one], max_literals=9
        ),
        "1 predictions for 60": lambda: satstream.score([Prediction(1)], real.test),
        "is it a logit": lambda: satstream.score([Prediction(2)], [one]),
        "predictions and then instances": lambda: satstream.score(
            [one], [Prediction(1)]
        ),
    }.items():
        with pytest.raises(SatstreamError, match=message):
            call()
