"""Walls from files, bundled or the user's own."""

from pathlib import Path

from cwmodels.errors import InputError, unknown
from cwmodels.files.bundled import specimens_folder
from cwmodels.files.text import read_toml
from cwmodels.wall.model import Wall


def _bundled_files() -> dict[str, Path]:
    return {path.stem: path for path in sorted(specimens_folder().glob("*.toml"))}


def bundled_walls() -> list[str]:
    """The names that `load` accepts in place of a path."""
    return list(_bundled_files())


def load(wall: str | Path, folder: str | Path = "") -> Wall:
    """Read a wall, given a bundled name or a path. A relative path starts from `folder`."""
    path, bundled, name = Path(folder, wall), _bundled_files(), str(wall).strip().lower()
    if name in bundled and not path.is_file():
        return Wall.from_dict(read_toml(bundled[name]), name)
    if not path.suffix and len(Path(wall).parts) <= 1 and len(name) < 200 and not path.is_file():
        raise InputError(f"{unknown('wall', wall, bundled)} Or give the path of a wall file.")
    return Wall.from_dict(read_toml(path), str(path))
