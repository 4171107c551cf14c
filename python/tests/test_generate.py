"""Profiles and their streams, against the commands."""

import pickle
import shutil
from itertools import islice

import pytest
from harness import FIXTURES, dimacs_clauses

import satstream
from satstream import SatstreamError

OTHER = FIXTURES / "v1" / "profile.json"


def fields(instance):
    return instance.id, instance.clauses, instance.witness, instance.core


def test_generate_gives_the_commands_formulas(commands, profile, saved, tmp_path):
    options = "--count 40 --seed 5 --variables 70-90 --sat-share 0.25 --cores --out"
    mix = "--profile", saved.with_name(f"{saved.name}:3"), "--profile", OTHER
    commands.run("generate", options, tmp_path, *mix)
    files = sorted(tmp_path.glob("*/*.cnf"), key=lambda file: file.name)

    made = satstream.generate(
        {profile: 3, OTHER: 1}, count=40, seed=5, variables=(70, 90), sat_share=0.25
    )

    assert len(files) == 40
    for file in files:
        instance = next(made)
        assert instance.clauses == dimacs_clauses(file)
        assert instance.satisfiable == (file.parent.name == "sat")
        if not instance.satisfiable:
            core = file.with_suffix(".core").read_text().split()
            assert instance.core == [int(place) for place in core]
    assert next(made, None) is None


def test_its_records_are_those_of_a_topic(profile, fixed):
    made = satstream.generate(profile, len(fixed))
    assert sorted(map(fields, made)) == sorted(map(fields, fixed))


def test_streams_can_be_read_side_by_side_and_for_ever(profile):
    pairs = zip(satstream.generate(profile), satstream.generate(profile, threads=1))
    same = [fields(one) == fields(other) for one, other in islice(pairs, 2000)]
    assert same == [True] * 2000


def test_a_profile_keeps_its_content_through_a_file_and_a_pickle(
    profile, saved, tmp_path
):
    opened = satstream.profile(shutil.copy(saved, tmp_path / "no ending"))
    (tmp_path / "no ending").unlink()
    copy = pickle.loads(pickle.dumps(opened))
    assert (copy.id, copy.generator, copy.sat_share) == (profile.id, "shapes", 0.5)
    first, second = (next(satstream.generate(one, 1)) for one in (copy, profile))
    assert fields(first) == fields(second)


def test_variables_and_config_files_count_as_for_the_command(
    profile, tmp_path, monkeypatch
):
    (tmp_path / "options").write_text("generate.seed = 9\nlearning-rate = 0.1\n")
    expected = next(satstream.generate(profile, 1, seed=9)).id
    assert (
        next(satstream.generate(profile, 1, config=tmp_path / "options")).id == expected
    )
    monkeypatch.setenv("SATSTREAM_SEED", "9")
    assert next(satstream.generate(profile, 1)).id == expected


def test_an_audit_has_its_verdict_and_its_page(profile, folder, tmp_path):
    audit = satstream.audit(profile, folder, count=40, unsat="cube")
    assert audit.verdict == "poor" and audit.figures["synthetic_accuracy"] > 0.9
    assert "verdict" in repr(audit) and "&lt;svg" in audit._repr_html_()
    audit.save(tmp_path / "new" / "audit.html")
    assert "<svg" in (tmp_path / "new" / "audit.html").read_text()


def test_misuse_is_refused_at_once(profile, saved, tmp_path):
    (tmp_path / "cut.json").write_text(saved.read_text()[:50])
    for message, call in {
        "no option '--sed'; did you mean '--seed'.$": lambda: satstream.generate(
            profile, sed=1
        ),
        "variables must be from 1": lambda: satstream.generate(profile, variables=0),
        "count must be 0 or more": lambda: satstream.generate(profile, -1),
        "only the command writes files": lambda: satstream.generate(profile, out="x"),
        "weight": lambda: satstream.generate({profile: 0}),
        "no profile was given": lambda: satstream.generate(None),
        "missing: no such file": lambda: satstream.profile(tmp_path / "missing"),
        "cut.json:.*not valid JSON": lambda: satstream.profile(tmp_path / "cut.json"),
        "is a saved profile": lambda: satstream.profile(saved, generator="shapes"),
        "cannot write": lambda: profile.save(tmp_path),
    }.items():
        with pytest.raises(SatstreamError, match=message):
            call()
