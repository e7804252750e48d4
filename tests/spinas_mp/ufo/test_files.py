"""A model is the same however it is packed or saved, and what is not a model says why."""

import io
import shutil
import tarfile
from pathlib import Path

import pytest
from ufo_models import HIGGS_GLUON

from spinas_mp import InputError
from spinas_mp.ufo import files
from spinas_mp.ufo.files import REQUIRED, ModelFiles


def fingerprint(path):
    return ModelFiles(path).fingerprint(REQUIRED)


@pytest.fixture
def copy(tmp_path):
    return Path(shutil.copytree(HIGGS_GLUON, tmp_path / "download" / "higgs_gluon"))


@pytest.mark.parametrize("kind", ["gztar", "zip", "tar"])
@pytest.mark.parametrize("inside", ["download", "download/higgs_gluon", "."])
def test_an_archive_is_the_same_model_as_its_folder(copy, tmp_path, tmp_path_factory, kind, inside):
    (copy / "._particles.py").write_bytes(b"\0\5\26\7")
    archive = shutil.make_archive(tmp_path_factory.mktemp("packed") / "higgs_gluon", kind, tmp_path / inside)
    model = ModelFiles(archive)
    assert (model.name, model.restrictions) == ("higgs_gluon", ["massless"])
    assert fingerprint(archive) == fingerprint(HIGGS_GLUON)


@pytest.mark.parametrize(("encoding", "end"), [("utf-8-sig", "\r\n"), ("utf-16", "\n"), ("utf-8", "\r")])
def test_encodings_and_line_ends_change_nothing(copy, encoding, end):
    for path in copy.glob("*.py"):
        path.write_bytes(path.read_text("utf-8").replace("\n", end).encode(encoding))
    assert fingerprint(copy) == fingerprint(HIGGS_GLUON)


def test_a_changed_number_changes_the_fingerprint(copy):
    path = copy / "parameters.py"
    path.write_text(path.read_text("utf-8").replace("0.118", "0.119"), "utf-8")
    assert fingerprint(copy) != fingerprint(HIGGS_GLUON)


def test_what_is_not_one_whole_model_is_named(copy, tmp_path):
    def refusal(path):
        with pytest.raises(InputError) as error:
            ModelFiles(path)
        return str(error.value)

    archive = Path(shutil.make_archive(tmp_path / "cut", "gztar", copy))
    archive.write_bytes(archive.read_bytes()[:600])
    assert "cut off" in refusal(archive)
    assert "give the whole folder" in refusal(copy / "particles.py")
    assert "neither a folder nor" in refusal(copy / "restrict_massless.dat")
    shutil.copytree(copy, copy.with_name("other"))
    assert "several models" in refusal(copy.parent)
    (copy / "lorentz.py").unlink()
    assert "lacks lorentz.py" in refusal(copy)
    (old := tmp_path / "old").mkdir()
    assert "not a UFO model" in refusal(old)
    (old / "interactions.dat").write_text("u u g GG QCD")
    assert "MadGraph 4's old format" in refusal(old)


def test_a_model_past_the_size_limit_is_refused_unread(copy):
    with (copy / "couplings.py").open("wb") as stream:
        stream.truncate(files.MAX_MODEL_SIZE + 1)
    with pytest.raises(InputError, match=r"couplings\.py.*limit of 32 MB"):
        ModelFiles(copy)


def test_an_archive_is_refused_by_the_size_that_it_announces(tmp_path):
    member = tarfile.TarInfo("notes.txt")
    member.size = files.MAX_ARCHIVE_SIZE
    (tmp_path / "large.tar").write_bytes(member.tobuf() + bytes(1024))
    with pytest.raises(InputError, match="unpacks to more than the limit"):
        ModelFiles(tmp_path / "large.tar")


def test_an_archive_writes_nothing_and_its_links_are_not_followed(tmp_path):
    with tarfile.open(tmp_path / "model.tgz", "w:gz") as tar:
        tar.add(HIGGS_GLUON, "model", filter=lambda x: None if x.name.endswith("lorentz.py") else x)
        link = tarfile.TarInfo("model/lorentz.py")
        link.type, link.linkname = tarfile.SYMTYPE, str(HIGGS_GLUON / "lorentz.py")
        tar.addfile(link, io.BytesIO())
    with pytest.raises(InputError, match=r"lacks lorentz\.py"):
        ModelFiles(tmp_path / "model.tgz")
    assert [path.name for path in tmp_path.iterdir()] == ["model.tgz"]
