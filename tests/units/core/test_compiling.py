import subprocess
import sys

import pytest

HEAD = "from units.core.compiling import compiled\n"


@pytest.mark.parametrize("module", ["inner", "other.inner"])
def test_a_cached_kernel_sees_an_edit_to_the_one_that_it_calls(tmp_path, module):
    (tmp_path / "other").mkdir()
    (tmp_path / "outer.py").write_text(HEAD + f"from {module} import one\n@compiled\ndef two(): return 2 * one()\n")
    for value in (1, 100):
        (tmp_path / f"{module.replace('.', '/')}.py").write_text(HEAD + f"@compiled\ndef one(): return {value}\n")
        command = [sys.executable, "-c", "import outer; print(outer.two())"]
        assert int(subprocess.run(command, cwd=tmp_path, capture_output=True, check=True).stdout) == 2 * value


def test_someone_at_a_terminal_is_told_once_why_the_first_run_waits(tmp_path):
    (tmp_path / "own.py").write_text(HEAD + "@compiled\ndef one(): return 1\n@compiled\ndef two(): return 2\n")
    command = [sys.executable, "-c", "import sys, own; sys.stderr.isatty = lambda: True; own.one(); own.two()"]
    told = [subprocess.run(command, cwd=tmp_path, capture_output=True, check=True).stderr for _ in range(2)]
    assert [text.count(b"compiling") for text in told] == [1, 0]
