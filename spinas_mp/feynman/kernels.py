"""A sum of Lorentz structures, compiled for one use: which leg is open, and which chiral halves meet."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cached_property, lru_cache
from typing import TypeAlias

from gmpy2 import mpq

from ..numeric.backend import Complex, Rational, Real
from ..numeric.context import active_backend
from ..numeric.numbers import Exact, exact
from .arithmetic import Arithmetic, Summand
from .expansion import COMPONENTS, Expansion, Monomial, Polynomial, Role, expanded
from .flows import total
from .structure import Structure

# A sum of rational multiples of strengths, by their numbers. The number -1 stands for 1.
Form: TypeAlias = tuple[tuple[int, Rational], ...]

_Product: TypeAlias = tuple[int, Rational, Expansion]  # the number of its strength, and a factor
_Terms: TypeAlias = tuple[tuple[Monomial, Rational], ...]

_I = exact(1j)


class Kernel:
    """Adds the source that some currents make to other currents, for all their helicities.

    A strength is the coupling of a structure, times what is irrational in one of its coefficients.
    The code is made on first use, since many kernels that a plan considers lead nowhere.
    """

    def __init__(self, structures: Sequence[Structure], roles: tuple[Role, ...], scaled: bool) -> None:
        self._roles, self._scaled = roles, scaled
        self._strengths: dict[tuple[int, Exact], int] = {}
        self._products: list[_Product] = []
        for term, structure in enumerate(structures):
            for coefficient, factors, _ in structure.products:
                if expansion := expanded(factors, roles):
                    rational = expansion.factor * (-1) ** (expansion.turns // 2)
                    if coefficient.rational is not None:
                        rational, coefficient = rational * coefficient.rational, exact(1)
                    key = term, coefficient * _I if expansion.turns % 2 else coefficient
                    strength = self._strengths.setdefault(key, len(self._strengths))
                    self._products.append((strength, rational, expansion))
        self.momenta = sorted({n for _, _, expansion in self._products for n in expansion.momenta})

    def __bool__(self) -> bool:
        return bool(self._products)

    def constants(self, couplings: Sequence[Complex]) -> list[Real | Complex]:
        """What `run` takes, before the components of `momenta` and, if it is scaled, the scale."""
        backend = active_backend()
        strengths = [couplings[term] * coefficient() for term, coefficient in self._strengths] + [1]
        values = (sum(strengths[n] * backend.from_rational(x) for n, x in form) for form in self._compiled[1])
        return [x.real if x.imag == 0 else x for x in values]  # a real factor costs a third

    def size(self, couplings: Sequence[Complex]) -> list[tuple[Real, tuple[int, ...]]]:
        """How large the terms are: coefficients, each with the positions of the momenta that it takes."""
        strengths = [abs(couplings[term] * coefficient()) for term, coefficient in self._strengths]
        sizes: dict[tuple[int, ...], list[Real]] = {}
        for strength, rational, expansion in self._products:
            size = strengths[strength] * active_backend().from_rational(abs(rational))
            sizes.setdefault(tuple(sorted(expansion.momenta)), []).append(size)
        return [(max(own), momenta) for momenta, own in sizes.items()]

    @cached_property
    def shape(self) -> Hashable:
        """Equal for kernels that differ only in their `strength`. None if there are several strengths."""
        return frozenset((x, y / self._terms[0][1]) for x, y in self._terms) if self._terms else None

    def strength(self, couplings: Sequence[Exact]) -> Exact:
        """The factor in front of the `shape`."""
        ((term, coefficient),) = self._strengths
        return exact(couplings[term] * coefficient * self._terms[0][1])

    @cached_property
    def _terms(self) -> list[tuple[Hashable, Rational]]:
        products = self._products if len(self._strengths) == 1 else []
        terms = (((tuple(sorted(map(_ordered, x.scalars))), _source(x)), y) for _, y, x in products)
        return [*sorted(total(terms).items())]

    @cached_property
    def run(self) -> Callable[..., None]:
        """See Arithmetic.function."""
        return self._compiled[0]

    @cached_property
    def _compiled(self) -> tuple[Callable[..., None], list[Form]]:
        writer = _Writer()
        width = next(COMPONENTS[role.spin] for role in self._roles if role.is_open)
        sums: list[dict[tuple[str, ...], dict[int, Rational]]] = [{} for _ in range(width)]
        for strength, rational, expansion in _merged(self._products):
            common = [writer.arithmetic.given("scale")] * self._scaled
            for polynomial in expansion.scalars:
                factor, names = writer.scalar(polynomial)
                rational, common = rational * factor, common + names
            for component, polynomial in expansion.source.items():
                for monomial, x in polynomial.items():
                    form = sums[component].setdefault(tuple(sorted(common + writer.names(monomial))), {})
                    form[strength] = form.get(strength, 0) + rational * x
        outputs = [
            writer.arithmetic.total(
                [writer.summand(form, names) for names, form in terms.items() if any(form.values())]
                or [writer.summand({-1: 0}, ())]
            )
            for terms in sums
        ]
        inputs = sorted((role.position, role.spin) for role in self._roles if not role.is_open)
        run = writer.arithmetic.function(
            [*writer.forms.values(), *(f"p{n}_{k}" for n in self.momenta for k in range(4))]
            + ["scale"] * self._scaled,
            [[f"w{n}_{k}" for k in range(COMPONENTS[spin])] for n, spin in inputs],
            outputs,
            signed=True,
        )
        return run, list(writer.forms)


def _ordered(polynomial: Polynomial) -> _Terms:
    return tuple(sorted(polynomial.items()))


def _source(expansion: Expansion) -> tuple[tuple[int, _Terms], ...]:
    return tuple(sorted((component, _ordered(x)) for component, x in expansion.source.items()))


def _merged(products: Sequence[_Product]) -> Iterator[_Product]:
    """With (p·w) S + (q·w) S made (p + q)·w S: one scalar product for each wave, in place of two."""
    groups: dict[Hashable, list[_Product]] = {}
    for n, (strength, _, expansion) in enumerate(products):
        key: Hashable = n
        if len(expansion.scalars) == 1:
            key = (
                strength,
                _source(expansion),
                tuple(x.position for x in min(expansion.scalars[0]) if x.is_wave),
            )
        groups.setdefault(key, []).append(products[n])
    for first, *others in groups.values():
        if not others:
            yield first
        elif scalar := total((m, r * x) for _, r, e in (first, *others) for m, x in e.scalars[0].items()):
            yield first[0], mpq(1), first[2]._replace(scalars=[scalar])


class _Writer:
    """Gives names to a kernel's variables, constants and scalar products."""

    def __init__(self) -> None:
        self.arithmetic = Arithmetic()
        self.forms: dict[Form, str] = {}
        self._scalars: dict[Hashable, tuple[Rational, list[str]]] = {}

    def names(self, monomial: Monomial) -> list[str]:
        return [
            self.arithmetic.given(f"{'w' if is_wave else 'p'}{n}_{k}", n if is_wave else None)
            for is_wave, n, k in monomial
        ]

    def summand(self, parts: dict[int, Rational], names: Sequence[str]) -> Summand:
        items = sorted(x for x in parts.items() if x[1]) or [(-1, 0)]
        sign = -1 if items[0][1] < 0 else 1
        form = tuple((n, mpq(sign * x)) for n, x in items)
        if form == ((-1, 1),):
            return sign, tuple(names)
        return sign, (self.arithmetic.given(self.forms.setdefault(form, f"c{len(self.forms)}")), *names)

    def scalar(self, polynomial: Polynomial) -> tuple[Rational, list[str]]:
        """As a rational factor times values."""
        terms = _ordered(polynomial)
        if terms not in self._scalars:
            factor, names = terms[0][1], self.names(terms[0][0])
            if len(terms) > 1:
                summands = [self.summand({-1: x / factor}, self.names(monomial)) for monomial, x in terms]
                sign, name = self.arithmetic.total(summands)
                factor, names = sign * factor, [name]
            self._scalars[terms] = factor, names
        return self._scalars[terms]


kernel_for = lru_cache(maxsize=4096)(Kernel)


@lru_cache
def size_kernel(inputs: int) -> Callable[..., None]:
    """Runs on one magnitude for each wave. Its one constant is the size of the vertex."""
    arithmetic = Arithmetic()
    factors = (arithmetic.given("size"), *(arithmetic.given(f"w{n}", n) for n in range(inputs)))
    product = arithmetic.total([(1, factors)])
    return arithmetic.function(factors[:1], [[name] for name in factors[1:]], [product], signed=False)
