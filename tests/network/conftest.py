import pytest

from pylpcm import read_network


@pytest.fixture
def read(tmp_path):
    def write_and_read(contents, vertex_file=None, **options):
        path = tmp_path / "network.txt"
        path.write_bytes(contents if isinstance(contents, bytes) else contents.encode())
        if vertex_file is not None:
            options["vertices"] = tmp_path / "actors.txt"
            options["vertices"].write_text(vertex_file, encoding="utf-8")
        return read_network(path, **options)

    return write_and_read
