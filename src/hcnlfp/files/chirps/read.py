"""Open a chirp recording in whichever format it has."""

from collections.abc import Callable
from pathlib import Path

from hcnlfp.errors import InputError
from hcnlfp.files.chirps.abf import read_abf
from hcnlfp.files.chirps.nwb import read_nwb
from hcnlfp.files.chirps.recording import Options, Recording
from hcnlfp.files.chirps.table import read_chirp_table
from hcnlfp.files.text import check_file

_LIMIT_MB = {"ABF": 1000, "NWB": 100_000}
_SIGNATURES = {b"ABF ": "ABF", b"ABF2": "ABF", b"\x89HDF": "NWB"}
_READERS: dict[str, Callable[[Path, Options], Recording]] = {"ABF": read_abf, "NWB": read_nwb}


def read_recording(path: Path | str, options: Options | None = None) -> Recording:
    """Read ABF, NWB or a text table; the content decides which, not the name."""
    path, options = Path(path), options or Options()
    check_file(path, max(_LIMIT_MB.values()))
    with path.open("rb") as source:
        signature = source.read(4)
    if signature == b"PK\x03\x04":
        raise InputError(f"{path} is a workbook or a zip archive; save the table as CSV")
    kind = _SIGNATURES.get(signature)
    if kind is None:
        if options.channel is not None:
            raise InputError(f"--channel is for ABF and NWB files; {path} needs --columns")
        return read_chirp_table(path, options)
    if options.columns or options.time_unit:
        raise InputError(f"--columns and --time-unit are for text tables; {path} is {kind}")
    check_file(path, _LIMIT_MB[kind])
    try:
        return _READERS[kind](path, options)
    except InputError:
        raise
    except Exception as error:
        # pyABF and PyNWB meet a damaged file with whichever exception comes first.
        cause = str(error).partition("\n")[0][:200] or type(error).__name__
        raise InputError(f"{path} cannot be read as {kind}; it may be damaged ({cause})") from error
