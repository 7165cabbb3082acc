import pytest

from sonccert.errors import InputError
from sonccert.parsing import read_statement, read_text
from sonccert.parsing.files import read_lines

TEXT = "# Motzkin’s, café\n\nx^4·y² + x²y^4\n – 3x²y² + 1\n"
ENCODINGS = ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-32"]
ENCODINGS += [f"utf-{bits}-{order}" for bits in (16, 32) for order in ("le", "be")]


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ENCODINGS)
def test_encoding_and_line_endings_do_not_change_the_polynomial(tmp_path, encoding, ending):
    path = tmp_path / "f.txt"
    path.write_bytes(TEXT.replace("\n", ending).encode(encoding))
    terms = read_statement(read_text(path)).polynomial.terms
    assert terms == {(4, 2): 1, (2, 4): 1, (2, 2): -3, (0, 0): 1}
    assert list(read_lines(path))[1:] == TEXT.splitlines()[1:]


def test_a_byte_that_differs_between_code_pages_is_not_guessed(tmp_path):
    path = tmp_path / "f.txt"
    path.write_bytes("x*y² + 1".encode("cp437"))
    with pytest.raises(InputError, match="save the file as UTF-8"):
        read_statement(read_text(path))


def test_size_is_limited(tmp_path):
    path = tmp_path / "f.txt"
    path.write_text("123456789\nx\n")
    with pytest.raises(InputError, match="limit of 5"):
        read_text(path, 5)
    assert list(read_lines(path, 5)) == ["123456", "x"]


def test_an_unreadable_file_is_named(tmp_path):
    for path in (tmp_path, tmp_path / "missing"):
        with pytest.raises(InputError, match=f"cannot read .*{path.name}"):
            read_text(path)
