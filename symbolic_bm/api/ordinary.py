"""A SymPy product that may print itself in its own way, and is otherwise ordinary."""

from typing import Any

import sympy


class OrdinaryProduct(sympy.Mul):  # type: ignore[misc]
    """A product equal to the plain one of its factors. Whatever SymPy builds from it is plain."""

    __slots__ = ()
    func = property(lambda self: sympy.Mul)

    def __new__(cls, *factors: Any, **options: Any) -> Any:
        return sympy.Mul(*factors, **options)

    @classmethod
    def _from_args(cls, factors: Any, is_commutative: bool | None = None) -> Any:
        return sympy.Mul._from_args(factors, is_commutative)

    @classmethod
    def of(cls, *factors: sympy.Expr) -> sympy.Expr:
        """The product of these factors as they stand, which must be in SymPy's own order."""
        made = sympy.Expr.__new__(cls, *factors)
        made.is_commutative = True
        return made

    def ordinary(self) -> sympy.Expr:
        return self._from_args(self.args)

    def __eq__(self, other: object) -> Any:
        plain = other.ordinary() if isinstance(other, OrdinaryProduct) else other
        return self.ordinary() == plain

    def __hash__(self) -> int:
        return hash(self.ordinary())

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return self.of, self.args

    def _sympyrepr(self, printer: Any) -> Any:
        return printer._print(self.ordinary())
