import pytest

from ent.cli import main


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Run ``ent`` in a scratch folder, and return its status and all that it printed."""
    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(each) for each in arguments])
        return stop.value.code, "".join(capsys.readouterr())

    return call
