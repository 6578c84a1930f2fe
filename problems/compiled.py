"""Runs a model compiled by numba, on property tables."""

import contextlib
import itertools
import logging
import re
import shutil
import tempfile
import threading
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core.bytecode import FunctionIdentity
from numba.core.errors import NumbaError, UnsupportedBytecodeError

from ..evaluators.cache import cache_folder
from ..evaluators.compiling import JIT_OPTIONS, compilable
from ..evaluators.fluids import FluidError, load_tables, table_address
from .errors import InputError, suggestion
from .fingerprint import fingerprint
from .schema import Schema

_KEPT_VERSIONS = 6
_log = logging.getLogger("thermofront")
_compile_lock = threading.Lock()
_kernels: dict[str, Callable[..., None]] = {}


class CompiledRunner:
    """Nothing is compiled or loaded until the first design is run."""

    def __init__(self, plant: Any, schema: Schema) -> None:
        self._plant, self._schema = plant, schema
        self._fluids: dict[int, str] = {}
        self._kernel: Callable[..., None] | None = None

    def load_fluids(self, names: Iterable[str]) -> None:
        try:
            load_tables(list(dict.fromkeys(names)))
        except FluidError as error:
            raise InputError(str(error)) from error

    def fluid_code(self, name: str) -> int:
        address = table_address(name)
        self._fluids[address] = name
        return address

    def fluid_name(self, code: int) -> str:
        return self._fluids[code]

    def prepare(self, plants: np.ndarray) -> None:
        """Fill in the derived fields of each plant record."""
        schema = self._schema
        empty = [
            np.empty(0, d) for d in (schema.genes_dtype, schema.design_dtype, schema.result_dtype)
        ]
        try:
            self.kernel()(plants, *empty, np.zeros(1, np.int64), True)
        except InputError:
            raise
        except Exception as error:
            raise InputError(f"{schema.owner}.prepare raised {error!r}.") from error

    def run(
        self, plants: np.ndarray, genes: np.ndarray | None, designs: np.ndarray
    ) -> tuple[np.ndarray, dict[int, str]]:
        """Rows of results, and by row the errors that the model raised.

        There is one plant for all designs or one for each. With `genes`, the plant's decoder
        first rewrites `designs`.
        """
        schema, kernel = self._schema, self.kernel()
        results = np.full((len(designs), schema.result_width), np.nan)
        records = results.view(schema.result_dtype).reshape(len(designs))
        genes = np.empty(0, schema.genes_dtype) if genes is None else genes
        cursor, errors = np.zeros(1, np.int64), {}
        while cursor[0] < len(designs):
            try:
                kernel(plants, genes, designs, records, cursor, False)
            except Exception as error:  # a user's model may raise
                row = int(cursor[0])
                errors[row] = f"{type(error).__name__}: {error}"
                results[row, schema.metric_columns] = np.nan
                cursor[0] += 1
        return results, errors

    def kernel(self) -> Callable[..., None]:
        """The compiled loop over designs."""
        if self._kernel is None:
            with _compile_lock:
                self._kernel = _kernel_for(self._plant, self._schema)
        return self._kernel


def _loop(prepare: Any, decode: Any, model: Any) -> Callable[..., None]:
    def loop(
        plants: Any, genes: Any, designs: Any, results: Any, cursor: Any, preparing: bool
    ) -> None:
        if preparing:
            for row in range(len(plants)):
                prepare(plants[row])
        for row in range(cursor[0], len(designs)):
            plant = plants[row if len(plants) > 1 else 0]
            if len(genes):
                decode(plant, genes[row], designs[row])
            model(plant, designs[row], results[row])
            cursor[0] = row + 1

    return loop


def _kernel_for(plant: Any, schema: Schema) -> Callable[..., None]:
    steps = [getattr(step, "py_func", step) for step in (plant.prepare, plant.decoder, plant.model)]
    dtypes = (schema.plant_dtype, schema.genes_dtype, schema.design_dtype, schema.result_dtype)
    key = fingerprint([*steps, *dtypes, _loop, numba.__version__, repr(JIT_OPTIONS)])
    if key not in _kernels:
        loop = _loop(*map(compilable, steps))
        loop.__qualname__ = f"loop_{key}"
        arrays = [numba.from_dtype(dtype)[::1] for dtype in dtypes]
        signature = (*arrays, numba.int64[::1], numba.boolean)
        folder = cache_folder() / "compiled" / schema.owner / key
        try:
            with _symbols_of_its_own(key):
                _kernels[key] = _load_or_compile(loop, signature, folder, schema.owner)
        except (NumbaError, UnsupportedBytecodeError) as error:
            raise InputError(_explanation(error, plant, schema)) from error
    return _kernels[key]


@contextlib.contextmanager
def _symbols_of_its_own(key: str) -> Iterator[None]:
    """numba numbers its symbols from 1 in every process.

    Two models cached by different processes could so hold different code under one name, and a
    process that loads both would link the wrong one.
    """
    usual = FunctionIdentity._unique_ids
    FunctionIdentity._unique_ids = itertools.count(int(key[:12], 16))
    try:
        yield
    finally:
        FunctionIdentity._unique_ids = usual


def _load_or_compile(loop: Any, signature: Any, folder: Path, owner: str) -> Callable[..., None]:
    if not any(folder.glob("*/*.nbc")):
        _log.info("Compiling the %s model. This is done once.", owner)
    for _ in range(2):
        if not _is_writable(folder):
            break
        usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            kernel = numba.njit(signature, cache=True, nogil=True, **JIT_OPTIONS)(loop)
        except (NumbaError, UnsupportedBytecodeError):
            raise
        except Exception:  # a damaged cache fails in many ways
            shutil.rmtree(folder, ignore_errors=True)
        else:
            _forget_old_versions(folder)
            return kernel.overloads[signature].entry_point
        finally:
            numba.config.CACHE_DIR = usual
    return numba.njit(signature, nogil=True, **JIT_OPTIONS)(loop).overloads[signature].entry_point


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def _forget_old_versions(folder: Path) -> None:
    with contextlib.suppress(OSError):
        folder.touch()
        versions = sorted(folder.parent.iterdir(), key=lambda path: -path.stat().st_mtime)
        for old in versions[_KEPT_VERSIONS:]:
            shutil.rmtree(old, ignore_errors=True)


def _explanation(error: Exception, plant: Any, schema: Schema) -> str:
    """numba's pages of diagnosis, cut down to the innermost line of the user's and its cause."""
    text = re.sub(r"\x1b\[[\d;]*m", "", str(error))
    ours = {Path(__file__).parent, Path(compilable.__code__.co_filename).parent}
    place, cause = "", text.strip().splitlines()[0]
    for found in re.finditer(r'File "([^"]+)", line (\d+)', text):
        file = Path(found[1]).resolve()
        if not any(file.is_relative_to(folder.resolve()) for folder in ours) and file.is_file():
            lines = file.read_text(encoding="utf-8", errors="replace").splitlines()
            place = f" at {file.name}, line {found[2]}:\n    {lines[int(found[2]) - 1].strip()}"
            break
    skipped = ("Failed in", "No implementation", "There are", "- Of which", "With arg", "Overload")
    skipped += ("Rejected", ">>>", "TypingError: Failed", "During", "No match", "Operator Overload")
    causes = [line.strip() for line in text.split('File "')[0].splitlines()]
    causes = [line for line in causes if line and not line.startswith(skipped)]
    cause = (causes[0] if causes else "numba does not support this call with these types")[:160]
    if field := re.search(r"(?:Field|Unknown attribute|Cannot resolve setattr).*?'?(\w+)'", cause):
        known = [*schema.units(), *schema.limits, *schema.notes]
        cause = f"{field[1]!r} is not declared there. {suggestion(field[1], known, ' ')}"
    elif "Untyped global name" in cause:
        cause = f"{cause.split(':')[0]}. If it is a function of yours, mark it @compilable"
    return (
        f"numba cannot compile {plant.__name__}{place}\n{cause.rstrip('. ')}\n"
        "To run the model as plain Python, put `compiled = False` in the class."
    )
