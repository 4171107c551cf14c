"""A Python run, as the evaluator sees it."""

import math
import textwrap

import numpy as np
import pytest
from harness import eventually, start_python

from satstream import Client, Prediction, SatstreamError


def half(formulas):
    return [Prediction(0.5) for _ in formulas]


def test_a_run_has_a_state_curves_rates_and_baselines(host, client, name):
    with client.run(name, dataset="easy", settings={"width": 8}) as run:
        stream = enumerate(client.instances("live", follow=True), 1)

        def has_a_rate():
            step, _ = next(stream)
            run.log(step=step, instances=10 * step, loss=1 / step, norm=2)
            status = host.get(name) or {}
            return status.get("trained_rate") and status.get("lag") and status

        status = eventually(has_a_rate)
        assert status["state"] == "training"
        assert status["settings"] == {"dataset": "easy", "width": "8"}
        run.evaluate(step=10_000, instances=100_000, predict=half)
    assert host.await_state(name, "finished")["instances"] == 100_000
    second = host.points(name, "stream")[1]
    assert (second["instances"], second["loss"], second["norm"]) == (20, 0.5, 2)
    (point,) = host.await_points(name, "test", [10_000])
    assert (point["formulas"], point["accuracy"]) == (60, 0.5)
    assert "majority_accuracy" in point and "csr" not in point
    for split in "valid", "test":
        eventually(lambda: f"{name} on {split}: 100,000 formulas" in host.output())


def test_the_lines_that_host_prints_run_as_they_are(host, tmp_path):
    output = host.output()
    lines = output[output.index("from satstream") : output.index("=predict)") + 9]
    (tmp_path / "printed.py").write_text(textwrap.dedent(lines))
    with start_python(tmp_path / "printed.py") as script:
        try:
            eventually(lambda: script.poll() or host.points("my-run", "test"))
            assert script.poll() is None
        finally:
            script.kill()


def test_true_labels_get_full_marks_and_a_model_cannot_see_them(host, client, name):
    topic = "satstream.dataset.easy.valid"
    known = {str(instance.clauses): instance for instance in client.instances(topic)}

    def oracle(formulas):
        for formula in formulas:
            assert not hasattr(formula, "satisfiable") and not hasattr(formula, "id")
            instance = known[str(formula.clauses)]
            core = instance.core_variables or [0] * formula.variables
            yield Prediction(instance.satisfiable, core_probabilities=core)

    with client.run(name, dataset="easy") as run:
        scores = run.evaluate(1, 1, oracle, splits="valid", batch_size=7, wait=True)
    full = dict.fromkeys(("accuracy", "auc", "core_accuracy", "core_auc"), 1)
    assert scores == {"valid": {**full, "brier": 0}}
    (point,) = host.await_points(name, "valid", [1])
    assert point["every_variable_core_auc"] == 0.5 < point["occurrence_core_auc"] < 1


def test_a_model_may_reuse_its_output_for_each_batch(client, name):
    topic = "satstream.dataset.easy.valid"
    labels = {str(one.clauses): one.satisfiable for one in client.instances(topic)}
    output = np.zeros((1, 1))

    def oracle(formulas):
        output[0] = labels[str(formulas[0].clauses)]
        return [Prediction(output[0])]

    with client.run(name, dataset="easy") as run:
        scores = run.evaluate(1, 1, oracle, splits="valid", batch_size=1, wait=True)
    assert scores["valid"]["accuracy"] == 1


def test_an_assignment_alone_scores_what_the_same_baseline_does(host, client, name):
    def majority(formula):
        literals = formula.literals.tolist()
        votes = range(1, formula.variables + 1)
        return Prediction(
            assignment=[literals.count(v) >= literals.count(-v) for v in votes]
        )

    with client.run(name, dataset="easy") as run:
        run.evaluate(1, 1, lambda formulas: map(majority, formulas), sample=25)
    (point,) = host.await_points(name, "test", [1])
    assert point["sampled"] and point["formulas"] == 25 and "accuracy" not in point
    assert point["csr"] == pytest.approx(point["majority_csr"])


@pytest.mark.parametrize("resumed_step", [None, 2])
def test_a_resume_withdraws_later_points(host, client, name, resumed_step):
    with pytest.raises(KeyboardInterrupt), client.run(name, "easy") as run:
        for step in 1, 2, 3, 4:
            run.log(step, step, loss=1)
            run.evaluate(step, step, half)
        raise KeyboardInterrupt
    host.await_state(name, "stopped")
    host.await_points(name, "test", [1, 2, 3, 4])
    with client.run(name, "easy", resumed_step=resumed_step) as run:
        run.log(3, 3, loss=2)
        run.evaluate(3, 3, half)
    host.await_points(name, "test", [1, 2, 3])
    points = host.await_points(name, "stream", [1, 2, 3])
    assert [point["loss"] for point in points] == [1, 1, 2]
    assert points[2]["seconds"] > points[1]["seconds"]


def test_scalars_of_one_step_are_merged_and_nan_is_left_out(host, client, name, caplog):
    with client.run(name) as run:
        run.log(1, 1, loss=1)
        run.log(1, 1, norm=2, broken=math.nan)
        run.log(2, 2, loss=3)
    first, _ = host.await_points(name, "stream", [1, 2])
    assert (first["loss"], first["norm"]) == (1, 2) and "broken" not in first
    assert "broken is nan at step 1" in caplog.text


def test_of_two_processes_the_later_keeps_the_run(host, client, name):
    first = client.run(name)
    with Client(home=host.home).run(name) as second:
        with pytest.raises(SatstreamError, match="has taken over the run"):
            eventually(lambda: first.log(1, 1, loss=1))
        second.log(5, 5, loss=2)
        with pytest.raises(SatstreamError, match="has taken over the run"):
            first.close()
    assert host.await_state(name, "finished")["step"] == 5


def test_python_and_java_cannot_take_each_others_runs(host, client, fixed, name):
    train = "train --topic fixed --dataset easy --replay --max-instances 16"
    tiny = "--width 8 --depth 2 --rounds 2 --threads 1 --home", host.home
    host.run(train, *tiny, "--name", name)
    with pytest.raises(SatstreamError, match="the Java trainer has a run named"):
        client.run(name)
    client.run(f"{name}-py").close()
    with pytest.raises(AssertionError, match=f"{name}-py"):
        host.run(train, *tiny, "--name", f"{name}-py")


def test_a_producer_follows_the_run(host, client, name):
    options = f"--topic {name} --follow {name} --max-lag 200"
    paths = "--profile", host.profile, "--client-config", host.properties
    with host.commands.start("produce", options, *paths) as producer:
        try:
            eventually(lambda: size_of(client, name) >= 100)
            with client.run(name):
                for _ in zip(range(2000), client.instances(name, follow=True)):
                    pass
            assert 2000 <= size_of(client, name) < 3000
        finally:
            producer.terminate()


def size_of(client, topic):
    try:
        return sum(1 for _ in client.instances(topic))
    except SatstreamError:
        return 0


def each(prediction):
    return lambda formulas: [prediction(formula.variables) for formula in formulas]


@pytest.mark.parametrize(
    "predict, message",
    [
        (lambda formulas: half(formulas[1:]), "gave 19 predictions for 20 formulas"),
        (lambda formulas: None, "must return a list"),
        (each(lambda n: 0.5), "it is a float, not a Prediction"),
        (each(lambda n: Prediction()), "it is empty"),
        (each(lambda n: Prediction(math.nan)), "formula 0 of valid.*has NaN"),
        (each(lambda n: Prediction(1.5)), "is it a logit"),
        (each(lambda n: Prediction(0.5, [True])), r"assignment has 1 values, not \d+"),
        (each(lambda n: Prediction(0.5, [0.3] * n)), "must have truth values"),
        (each(lambda n: Prediction(0.5, None, [math.nan] * n)), "core_.* has NaN"),
        (
            each(lambda n: Prediction(0.5 if n % 2 else None, [1] * n)),
            "for every formula of valid, or for none",
        ),
    ],
)
def test_bad_predictions_are_refused(client, name, predict, message):
    with client.run(name, "easy") as run, pytest.raises(SatstreamError, match=message):
        run.evaluate(1, 1, predict)


def test_bad_reports_are_refused_and_the_run_goes_on(host, client, name):
    with client.run(name) as run:
        run.log(5, 5, loss=1)
        for message, call in {
            "steps must rise": lambda: run.log(4, 5, loss=1),
            "whole number": lambda: run.log(5.5, 5, loss=1),
            "loss must be one number": lambda: run.log(6, 6, loss=[1, 2]),
            "the evaluator's own": lambda: run.log(6, 6, majority_csr=1),
            "name a dataset": lambda: run.evaluate(6, 6, half),
            "cannot name a run": lambda: client.run("a/b"),
        }.items():
            with pytest.raises(SatstreamError, match=message):
                call()
        run.log(6, 6, loss=1)
    host.await_points(name, "stream", [5, 6])
    with pytest.raises(SatstreamError, match="is closed"):
        run.log(7, 7, loss=1)
