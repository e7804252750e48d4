"""Les Houches files as generators and showers write them."""

import gzip
import shlex
import tracemalloc
from pathlib import Path

import pytest
from saves import SAVES
from support import CARD, general_point, json_lines, rows_of, shared

from sm.model import STANDARD_MODEL
from spinas_mp import precision
from spinas_mp.readers.events import EventFile


def points(digits=17, masses=(0, 0, 173, 173)):
    with precision(40):
        return [rows_of(general_point(500, seed=seed).momenta(masses), digits) for seed in (1, 2)]


def evaluated(cli, content, *more):
    Path("a.lhe").write_bytes(content if isinstance(content, bytes) else content.encode())
    return cli("eval", "--events", "a.lhe", "--json", *more)


def event(point, ids=(2, -2, 6, -6), order=(0, 1, 2, 3), extra="", mass="0.0"):
    rows = [
        f" {ids[n]} {-1 if n < 2 else 1} 0 0 0 0 {' '.join(point[n][1:])} {point[n][0]} {mass} 0. 9."
        for n in order
    ]
    rows[2:2] = [" 23 2 1 2 0 0 0.0 0.0 0.0 1000.0 1000.0 0. 9."] * ("status" in extra)
    return f"<event>\n{len(rows)} 1 1.0 91.0 0.0078 0.13\n" + "\n".join(rows) + f"\n{extra}</event>\n"


def lhe(card=CARD, **options):
    body = "".join(event(point, **options) for point in points(11))
    head = f"<header>\n<slha>\n{card}</slha>\n</header>\n<init>\n1 2\n</init>\n"
    return f'<LesHouchesEvents version="3.0">\n{head}{body}</LesHouchesEvents>\n'


EVENT_FILES = {
    "weights": lhe(extra="<rwgt>\n<wgt id='1'> 1.0 </wgt>\n</rwgt>\n"),
    "intermediate": lhe(extra="# status 2\n"),
    "beams swapped": lhe(order=(1, 0, 2, 3)),
    "noisy masses": lhe(mass="2.5e-6"),
    "comments": lhe().replace("<event>\n", "<!-- an <event> follows -->\n<event id='3'>\n# hello\n\n"),
    "split tags": lhe().replace("<event>", '<event\n npLO=" -1 ">'),
    "cdata": lhe(card=f"<![CDATA[\n{CARD}]]>\n"),
    **{name: save(lhe()) for name, save in SAVES.items()},
}


@pytest.mark.parametrize("name", EVENT_FILES)
def test_events_in_any_form_give_the_same_result(name, cli):
    plain = evaluated(cli, lhe())
    assert [x["event"] for x in json_lines(plain.out) if "amp2" in x] == [1, 2]
    assert evaluated(cli, EVENT_FILES[name]).out == plain.out


def test_a_card_or_flags_override_the_header(cli, tmp_path):
    (tmp_path / "card.dat").write_text(CARD.replace("0.118", "0.13"))
    plain, by_card, by_flag = (
        evaluated(cli, lhe(), *x).out for x in ([], ["--card", "card.dat"], ["--set", "alphas=0.13"])
    )
    bare = evaluated(cli, "".join(map(event, points(11))), "--card", "card.dat").out
    assert plain != by_card == by_flag == bare


def test_what_can_be_evaluated_is_and_the_rest_is_named(cli):
    good, alien = event(points(11)[0]), event(points(11)[0], ids=(2, -2, 1000006, -1000006))
    content = (
        lhe().split("<event>")[0]
        + alien
        + good
        + good[:90]
        + "\n"
        + good
        + event(points(11)[0], ids=(2, -2, 6, 6))
        + good[:-40]
    )
    run = evaluated(cli, content)
    reasons = [x.get("skipped", "fine") for x in json_lines(run.out)]
    assert run.status == 0
    assert all(
        part in reason
        for part, reason in zip(
            ("1000006", "fine", "cut off", "fine", "charge", "cut off"), reasons, strict=True
        )
    )


def test_no_event_goes_missing_in_silence(cli):
    joined = lhe() + lhe() + lhe(card=CARD.replace("0.118", "0.13"))
    results = json_lines(evaluated(cli, joined).out)
    assert ["second" in x.get("skipped", "") for x in results] == [False] * 4 + [True] * 2
    assert "no opening tag" in evaluated(cli, "".join(lhe().rsplit("<event>\n", 1))).out
    assert "may be cut off after event 2" in evaluated(cli, lhe()[:-15]).err


def test_a_truncated_gzip_file_keeps_its_first_events(cli):
    events = "".join(
        event(rows_of(general_point(500, seed=n).momenta((0, 0, 173, 173)), 11)) for n in range(150)
    )
    results = json_lines(
        evaluated(cli, gzip.compress((lhe().split("<event>")[0] + events).encode())[:-900]).out
    )
    assert len(results) > 50 and "amp2" in results[-2] and "cut off" in results[-1]["skipped"]


def test_the_reader_holds_one_event_at_a_time(tmp_path):
    peaks, one = [], event(points(11)[0])
    for count in (100, 1000):
        (tmp_path / "a.lhe").write_text(one * count)
        tracemalloc.start()
        assert sum(1 for _ in EventFile(tmp_path / "a.lhe", STANDARD_MODEL)) == count
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 2 * peaks[0]


GENERATORS = [
    "madgraph-2.2.1-Z-mlm.lhe.gz",
    "madgraph5-3.5.8-pp_to_jj.lhe.gz",
    "powheg-box-v2-Z.lhe",
    "sherpa-3.0.1-eejjj.lhe",
    "whizard-3.1.4-eeWW.lhe",
]


@pytest.mark.parametrize("name", GENERATORS)
def test_the_reader_agrees_with_pylhe(name):
    pylhe, path = pytest.importorskip("pylhe"), shared(f"events/{name}")
    theirs = (
        pylhe.LHEFile.fromfile(path).events if hasattr(pylhe.LHEFile, "fromfile") else pylhe.read_lhe(path)
    )
    for ours, other in zip(EventFile(path, STANDARD_MODEL), theirs, strict=True):
        wanted = [
            (STANDARD_MODEL.particle_name(int(p.id)), p.e, p.px, p.py, p.pz)
            for p in other.particles
            if abs(p.status) == 1
        ]
        names = ours.process.replace(">", "").split()
        assert sorted((name, *map(float, p)) for name, p in zip(names, ours.momenta)) == sorted(wanted)


@pytest.mark.parametrize("name", GENERATORS)
def test_every_real_event_evaluates_with_the_flags_that_are_suggested(name, cli):
    arguments = ["eval", "--events", shared(f"events/{name}"), "--json", "--digits", 12]
    run = cli(*arguments)
    if "madgraph" not in name:
        run = cli(*arguments, *shlex.split(run.err.rpartition("would fit with")[2]))
    assert len(json_lines(run.out)) >= 10 and all("amp2" in x for x in json_lines(run.out))


def test_real_events_outside_the_model_are_skipped(cli):
    run = cli("eval", "--events", shared("events/madgraph-susy.lhe"), "--json")
    assert [sorted(x) for x in json_lines(run.out)] == [
        ["event", "skipped"]
    ] * 2 and "outside the model" in run.out


def test_an_event_without_beams_is_named_and_nothing_evaluated_is_bad_input(cli):
    run = cli("eval", "--events", shared("inputs/events-no-beams.lhe"))
    assert run.status == 2 and "no incoming rows" in run.out and "nothing was evaluated" in run.err


def test_a_header_may_give_alpha_and_the_w_mass(cli):
    assert "4.9365857e-03" in cli("eval", "--events", shared("inputs/events-alpha-mw.lhe"), "--digits", 8).out


@pytest.mark.parametrize("compress", [bytes, gzip.compress])
@pytest.mark.parametrize(
    ("start", "name"),
    [(b"\x89HDF\r\n\x1a\n\0\0", "an HDF5 file"), (b"\nHepMC::Version 3.02.05\nE 1 2 3\n", "a HepMC file")],
)
def test_other_event_formats_are_named(start, name, compress, cli):
    run = evaluated(cli, compress(start))
    assert run.status == 2 and name in run.err
