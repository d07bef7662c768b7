"""Handing a scheme, and its kernel, the arrays that it declared."""

import contextlib
import functools
import re
import traceback
import types
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ent.engine.arena import Arena
from ent.engine.assembly import CYCLE_SUFFIXES
from ent.engine.operations import Chain, Gather, Trampoline, run_kernel
from ent.engine.parameters import Parameters
from ent.engine.state import State
from ent.engine.vocabulary import Use
from ent.errors import PluginError
from ent.plugin.declarations import Parameter, Trait
from ent.plugin.kernel import Kernel, Now
from ent.plugin.scheme import Scheme


def _read_only(array: NDArray[Any]) -> NDArray[Any]:
    view = array.view()
    view.flags.writeable = False
    return view


@functools.cache
def _public_arrays(kernel: type) -> tuple[str, ...]:
    return tuple(
        name
        for name in dir(kernel)
        if isinstance(getattr(kernel, name, None), types.GetSetDescriptorType) and name[:2] != "__"
    )


def _definer(scheme: type[Scheme], attribute: str) -> int:
    """How many classes up an attribute is defined."""
    return next(depth for depth, each in enumerate(scheme.__mro__) if attribute in vars(each))


class BoundScheme:
    """A scheme with its arrays.

    Attributes:
        kernel: What the scheduler calls, or None for a scheme with no step.
        at_start: Gathers that must run at the start of the step, for its lagged inputs.
        just_before: Gathers that must run just before it.
    """

    def __init__(
        self,
        scheme: type[Scheme],
        arena: Arena,
        parameters: Parameters,
        state: State,
        now: Now,
        dt: float,
    ) -> None:
        self.scheme, self._arena = scheme, arena
        self.at_start: list[Kernel] = []
        self.just_before: list[Kernel] = []
        self._gathered: list[tuple[Any, NDArray[Any]]] = []
        arrays = {use.attribute: self._variable(use) for use in arena.assembly.uses[scheme]}
        for name, declared in scheme.declarations.items():
            if isinstance(declared, Parameter):
                arrays[name] = self._spread(
                    declared, parameters.array(f"{scheme.label()}.{name}", declared, state)
                )
            elif isinstance(declared, Trait):
                arrays[name] = _read_only(
                    np.array([declared.of(pft) for pft in state.layout.pfts], dtype=float)
                )
        self.instance = scheme.__new__(scheme)
        vars(self.instance).update(arrays, dt=dt, now=now, layout=state.layout)
        kinds = scheme.kernel if isinstance(scheme.kernel, tuple) else (scheme.kernel,)
        kernels = [self._compiled(kind, arrays, state) for kind in kinds if kind is not None]
        self.kernel: Kernel | None = functools.reduce(Chain, kernels) if kernels else None
        if scheme.defines("step"):
            if self.kernel and _definer(scheme, "kernel") <= _definer(scheme, "step"):
                raise PluginError(
                    f"Scheme {scheme.label()} has both a step and a kernel. Keep one, or set kernel"
                    " = None."
                )
            if self.kernel:
                inherited = functools.partial(run_kernel, self.kernel, now)
                vars(self.instance)["_inherited_kernel"] = inherited
            self.kernel = self._trampoline()

    def call(self, method: str, *arguments: Any) -> None:
        """Run one of the scheme's Python methods, outside the loop."""
        if self.scheme.defines(method):
            for sums, array in self._gathered:
                array.flat[:] = sums.of(self._arena.memory)
            with self.blamed():
                getattr(self.instance, method)(*arguments)

    @contextlib.contextmanager
    def blamed(self) -> Iterator[None]:
        """Turn a scheme's breach of its declarations into an error that names both."""
        label = self.scheme.label()
        try:
            yield
        except AttributeError as error:
            if error.obj is self.instance:
                raise PluginError(
                    f"Scheme {label} reads {error.name!r}, which it has not declared."
                ) from error
            raise
        except ValueError as error:
            if "read-only" not in str(error):
                raise
            lines = " ".join(
                frame.line or "" for frame in traceback.extract_tb(error.__traceback__)
            )
            outputs = {name for name, access in self.scheme.accesses().items() if access.changes}
            inputs = [name for name in self.scheme.declarations if name not in outputs]
            named = [name for name in re.findall(r"self\.(\w+)", lines) if name in inputs]
            which = " or ".join(self._describe(name) for name in named[:1] or inputs)
            raise PluginError(
                f"Scheme {label} writes to its input {which}. Declare it with writes() or"
                " updates()."
            ) from error

    def _describe(self, attribute: str) -> str:
        access = self.scheme.accesses().get(attribute)
        return f"{attribute!r} ({access.name})" if access else repr(attribute)

    def _variable(self, use: Use) -> NDArray[Any]:
        arena, access, variable = self._arena, use.access, use.variable
        if access.changes:
            return arena.arrays[variable.name]
        if access.intent in CYCLE_SUFFIXES:
            return _read_only(arena.arrays[variable.name + CYCLE_SUFFIXES[access.intent]])
        order = arena.assembly.schemes
        overtaken = access.lagged and any(
            order.index(other.scheme) <= order.index(use.scheme)
            for part in arena.assembly.parts(variable.name)
            for other in arena.assembly.changers(part)
        )
        dims = access.per or variable.dims
        if dims == variable.dims and not variable.total and not overtaken:
            return _read_only(arena.arrays[variable.name])
        sums = arena.terms(variable.name, dims).compile()
        array = sums.of(arena.memory).reshape(arena.assembly.shape(dims, arena.layout))
        self._gathered.append((sums, array))
        (self.at_start if overtaken else self.just_before).append(
            Gather(sums, arena.memory, array.reshape(-1))
        )
        return _read_only(array)

    def _spread(self, parameter: Parameter, values: NDArray[Any]) -> NDArray[Any]:
        own = ("cohort",) if parameter.by_pft else ("site",)
        dims = parameter.per or own
        if not parameter.per and self.scheme.kernel is None:
            outputs = [
                use.variable.dims
                for use in self._arena.assembly.uses[self.scheme]
                if use.access.changes
            ]
            if outputs and (outputs[0][0] == "cohort" or not parameter.by_pft):
                dims = outputs[0]
        if dims != own:
            shape = self._arena.assembly.shape(dims, self._arena.layout)
            rows = values[self._arena.layout.parents(dims[0], own[0])]
            values = np.repeat(rows, int(np.prod(shape[1:]))).reshape(shape)
        return _read_only(values)

    def _trampoline(self) -> Kernel:
        arena = self._arena
        outputs = [
            (arena.offsets[use.variable.name], arena.arrays[use.variable.name].size)
            for use in arena.assembly.uses[self.scheme]
            if use.access.changes and not arena.assembly.may_be_missing(use.variable.name)
        ]
        return Trampoline(
            self.instance.step, arena.memory, np.array(outputs, dtype=np.intp).reshape(-1, 2)
        )

    def _compiled(
        self, kind: type[Kernel], arrays: dict[str, NDArray[Any]], state: State
    ) -> Kernel:
        label = self.scheme.label()
        if not (isinstance(kind, type) and issubclass(kind, Kernel)):
            raise PluginError(f"The kernel of {label} must be a subclass of Kernel, not {kind!r}.")
        kernel = kind(state.layout)
        for name in _public_arrays(kind):  # type: ignore[arg-type]
            if name not in arrays:
                raise PluginError(
                    f"The kernel of {label} uses {name!r}, which the scheme has not declared."
                )
            array = arrays[name]
            try:
                setattr(kernel, name, array)
            except (AttributeError, TypeError, ValueError) as error:
                const = "" if array.flags.writeable else "const "
                raise PluginError(
                    f"The kernel of {label} must declare {self._describe(name)} as "
                    f"`cdef public {const}double[{':, ' * (array.ndim - 1)}::1] {name}` ({error})."
                ) from error
        return kernel
