"""A study's work as bytes, for a worker that may have none of the user's files.

The user's functions, classes and modules travel by value. With them go the kinds and formulations that
their script has registered, and the text of their files, which a traceback quotes.
"""

from __future__ import annotations

import io
import linecache
import marshal
import pickle
import sys
from collections.abc import Collection
from contextlib import ExitStack, suppress
from types import CodeType, FunctionType, ModuleType
from typing import Any

import cloudpickle

from hingeline.data import CaseError
from hingeline.data.registry import Entry, lookup, registered, restore
from hingeline.runners.engine.own_code import is_own, own_imports

_OF_THE_IMPORT = ("__builtins__", "__cached__", "__loader__", "__spec__")


class Unsendable(CaseError):
    """The user's code holds something that cannot leave this process."""


def registered_for(kinds: Collection[str]) -> tuple[dict[str, Entry], dict[tuple[str, str], Any]]:
    """What has been registered for these kinds, with any part that was given by name imported."""
    entries, formulations = registered()
    return (
        {
            k: Entry(lookup(k, "schema"), lookup(k, "formulations"), lookup(k, "runner"))
            for k in kinds & entries.keys()
        },
        {key: builder for key, builder in formulations.items() if key[0] in kinds},
    )


def pack(work: Any, kinds: Collection[str], shares_files: bool) -> bytes:
    """A worker that `shares_files` with us can import what will not travel by value."""
    try:
        return _packed(work, kinds, by_value=True)
    except Exception as error:
        if shares_files:
            with suppress(Exception):
                return _packed(work, kinds, by_value=False)
        raise Unsendable(
            f"your code cannot be sent to a worker: {error}. Make that object inside the function that "
            "uses it, or leave out jobs and scheduler."
        ) from None


def unpack(packed: bytes) -> Any:
    unpickler = pickle.Unpickler(io.BytesIO(packed))
    restore(unpickler.load())
    work = unpickler.load()
    while isinstance(sources := unpickler.load(), ModuleType):
        pass
    linecache.cache.update({file: (0, None, lines, file) for file, lines in sources.items()})
    return work


def _packed(work: Any, kinds: Collection[str], by_value: bool) -> bytes:
    with ExitStack() as undo:
        packer = (
            _Packer(stream := io.BytesIO(), undo) if by_value else cloudpickle.Pickler(stream := io.BytesIO())
        )
        packer.dump(registered_for(kinds))
        packer.dump(work)
        for module in getattr(packer, "imported_late", ()):  # The list grows as it is sent.
            packer.dump(module)
        packer.dump(getattr(packer, "sources", {}))
    return stream.getvalue()


class _Packer(cloudpickle.Pickler):
    def __init__(self, stream: io.BytesIO, undo: ExitStack) -> None:
        super().__init__(stream)
        self.sources: dict[str, list[str]] = {}
        self.imported_late: list[ModuleType] = []
        self._undo = undo

    def reducer_override(self, thing: Any) -> Any:
        if isinstance(thing, CodeType):  # cloudpickle would drop the name of its file.
            return marshal.loads, (marshal.dumps(thing),)
        if isinstance(thing, ModuleType) and is_own(thing.__name__):
            # Made empty and then filled, since modules may refer to one another.
            held = {k: v for k, v in vars(thing).items() if k not in _OF_THE_IMPORT and _can_travel(v)}
            return _empty_module, (thing.__name__,), held, None, None, _fill_module
        if isinstance(thing, FunctionType | type) and is_own(thing.__module__):
            self._send_by_value(sys.modules.get(thing.__module__))
            if isinstance(thing, FunctionType):
                file = thing.__code__.co_filename
                self.sources[file] = linecache.getlines(file)
                self.imported_late += own_imports(thing)
        return super().reducer_override(thing)

    def _send_by_value(self, module: ModuleType | None) -> None:
        if module is not None and module.__name__ not in cloudpickle.list_registry_pickle_by_value():
            cloudpickle.register_pickle_by_value(module)
            self._undo.callback(cloudpickle.unregister_pickle_by_value, module)


def _can_travel(value: Any) -> bool:
    """A module may hold an open file or a lock that the pieces never use."""
    with suppress(Exception):
        return isinstance(value, ModuleType) or bool(cloudpickle.dumps(value))
    return False


def _empty_module(name: str) -> ModuleType:
    module = sys.modules[name] = ModuleType(name)
    return module


def _fill_module(module: ModuleType, held: dict[str, Any]) -> None:
    vars(module).update(held)
