"""The LaTeX of `general`, read back as its reader is told to, gives every element."""

import re
from fractions import Fraction
from functools import cache
from itertools import product
from pathlib import Path

import pytest
from support import FULL, exact, pdflatex
from tex_reader import Reader, equations

from symbolic_bm.bases import POSITIVE, PUBLISHED, VERGADOS
from symbolic_bm.derivation import numbers
from symbolic_bm.derivation.paper import substitution
from symbolic_bm.tensors import couplings_of, final_irrep


class Program:
    """What a reader would write. The rules are typed from the prose, and the formulas are read."""

    def __init__(self, source, lam, mu):
        self.prose = " ".join(source.split())
        self.reflected = "$\\lambda'=-\\lambda-\\mu-3$" in self.prose
        self.source, self.lam, self.mu = source, lam, mu
        self.bodies, self.steps = {}, {}
        for equation in equations(source.replace("\\lambda'", "\\lambda")):
            self.bodies.setdefault(equation.heads[0], []).append(equation.body)
            self.steps[equation.lead, equation.heads[0]] = equation.body
        self.call = cache(self._call)

    def parities(self, mu, L):
        tau = (self.lam + self.mu * self.reflected - L) % 2
        return (mu + tau) % 2, tau

    def exists(self, K, L):
        end = self.lam + self.mu - K + 1 if self.reflected else self.lam + K
        return self.parities(self.mu, L)[0] <= K <= self.mu and K <= L <= end

    def value(self, body, mu, K, L):
        lam = -self.lam - self.mu - 3 if self.reflected else self.lam
        beta, tau = self.parities(mu, L)
        symbols = {"K": K, r"\mu": mu, r"\beta": beta, r"\tau": tau}
        return Reader(functions=self.call).value(body, lam, L, **symbols)

    def _call(self, letter, mu, K, L, lam=None):
        if lam is not None:
            own = -lam - self.mu - 3 if self.reflected else lam
            return program_of(self.source, own, self.mu).call(letter, mu, K, L)
        beta, rule = self.parities(mu, L)[0], 0
        if letter == "Y":
            if mu == K or beta > K:
                return Fraction(2 if K == -2 else 1)
            lam = -self.lam - self.mu - 3 if self.reflected else self.lam
            rule = not (L > K and lam + L + K + 2 >= 0)
        if letter == "R" and beta > K:
            return Fraction(0)
        return self.value(self.bodies[rf"{letter}(\mu,K,L)"][rule], mu, K, L).rational()

    def element(self, quantity, K, final, L, k):
        i, j = ("K", "K'") if self.reflected else ("i", "j")
        step = final - K if self.reflected else (K - final) // 2
        bra = rf"{i}{f'{step:+d}' if step else ''},L{f'+{k}' if k else ''}"
        if L == k == 0:
            return 0
        (body,) = self.bodies[rf"\langle {bra}\|Q\|{i},L\rangle"]
        square = self.value(body, self.mu, K, L).signed_square()
        if quantity == "q":
            factor = self.bodies[f"q_{{{i},{j},{k}}}"][0].split(r"\rangle")[1]
            square *= self.value(factor, self.mu, K, L).signed_square()
        return square

    def coupling(self, K, final, L, k, step):
        irrep = r"(\lambda{},\mu{})".format(*(f"{n:+d}" if n else "" for n in step))
        lead, tensor = (
            f"To the irrep ${irrep}$:",
            "(1,0)" if (step[0] - step[1]) % 3 == 1 else "(0,1)",
        )
        i, shift = ("K", final - K) if self.reflected else ("i", (step[1] - final + K) // 2)
        shift, rise = (f"{n:+d}" if n else "" for n in (shift, k))
        head = rf"\langle(\lambda,\mu){i},L;{tensor}1\|{irrep}{i}{shift},L{rise}\rangle"
        body = self.steps.get((lead, head))
        return self.value(body, self.mu, K, L).signed_square() if body and L + k + L else 0


program_of = cache(Program)


@pytest.mark.parametrize("basis", [PUBLISHED, POSITIVE, VERGADOS], ids=lambda b: b.phase or b.name)
def test_the_page_is_enough(cli, basis):
    width = "246pt" if basis == POSITIVE else "345pt"
    source = cli(f"general --basis {basis.name} --format latex --width {width}")
    rules = ["is 1 for $K=\\mu$ and for $K<\\beta$, except that it is 2 for $K=-2$", "$L>K$ and"]
    rules += ["+L+K+2\\geq0$", "is 0 for $K<\\beta$", "$\\beta\\leq K\\leq\\mu$ and $K\\leq L\\leq"]
    irreps = [(6, 6), (8, 5), (3, 0), (2, 7), (0, 4)] if FULL else [(4, 4), (1, 3)]
    for lam, mu in (irrep for irrep in irreps if irrep[0] >= irrep[1] or not basis.reflected):
        program = Program(source, lam, mu)
        assert all(rule in program.prose for rule in rules)
        bands = range(mu % 2, mu + 1, 2)
        for L, k, K, step in product(range(lam + mu + 2), range(3), bands, (-2, 0, 2)):
            i, j = (K, K + step) if basis.reflected else ((mu - K) // 2, (mu - K - step) // 2)
            sign = int(program.exists(K, L) and program.exists(K + step, L + k))
            if basis == PUBLISHED:
                sign *= (-1) ** (program.exists(K - 2, L) + program.exists(K + step - 2, L + k))
            for quantity in ("q", "reduced"):
                found = sign and sign * program.element(quantity, K, K + step, L, k)
                assert found == exact(quantity, lam, mu, L, i, j, k, basis)


@pytest.mark.parametrize("basis", [PUBLISHED, VERGADOS], ids=lambda b: b.name)
@pytest.mark.parametrize("tensor", [(1, 0), (0, 1)], ids=str)
def test_the_page_of_a_vector_is_enough(cli, tensor, basis):
    options = "--tensor {},{} --format latex --width 246pt".format(*tensor)
    source = cli(f"general --basis {basis.name} {options}")
    assert "A subscript on $H$ replaces" in " ".join(source.split())
    irreps = product(range(8), range(7)) if FULL else [(4, 2), (1, 0), (0, 3)]
    for (lam, mu), coupling in product(irreps, couplings_of(tensor)):
        final = final_irrep(lam, mu, coupling)
        if min(final) < 0 or (basis.reflected and (lam < mu or final[0] < final[1])):
            continue
        before, after = program_of(source, lam, mu), program_of(source, *final)
        bands = product(range(mu % 2, mu + 1, 2), range(final[1] % 2, final[1] + 1, 2))
        for (K, K3), L, k in product(bands, range(lam + mu + 2), (-1, 0, 1)):
            i, j = (K, K3) if basis.reflected else ((mu - K) // 2, (final[1] - K3) // 2)
            exist = i in basis.labels(lam, mu, L) and j in basis.labels(*final, L + k)
            assert exist == (before.exists(K, L) and after.exists(K3, L + k))
            if exist:
                found = before.coupling(K, K3, L, k, coupling.step)
                if basis == PUBLISHED:
                    found *= (-1) ** (before.exists(K - 2, L) + after.exists(K3 - 2, L + k))
                value = numbers.coupling(lam, mu, numbers.Element(L, i, j, k), basis, coupling)
                assert found == Fraction(str(value.signed_square)), (lam, mu, coupling, L, i, j, k)


def test_the_page_defines_the_states(cli):
    page = " ".join(cli("general").split())
    names = {"ξ": substitution.XI, "η": substitution.ETA, "χ": {}, "c": {}}

    def value(text):
        text = re.sub(r"([ξηχ])_\{?(-?\d)\}?", r"*\1[\2]", text).replace("^", "**")
        return eval(re.sub(r"(^|[-+])\*", r"\1", text), dict(names))

    for letter in "χc":
        for index, text in re.findall(letter + r"_\{?(-?\d)\}? = (\S+?)[,.]? ", page):
            names[letter][int(index)] = value(text)
    found = [names["c"][n].expand() for n in range(1, 6)]
    assert found == [definition.expand() for definition in substitution._DEFINITIONS.values()]
    assert "u_i = c_1^β c_2^{L-K} c_3^{K-β} c_4^n c_5^i|0⟩, where n = (λ-L+K-β)/2" in page


@pytest.mark.parametrize(
    "basis", ["bm --tensor 1,0", *["bm", "vergados", "vergados --tensor 0,1"] * FULL]
)
def test_it_takes_few_pages(cli, basis):
    cli(f"general --basis {basis} --format latex --standalone -o paper.tex")
    pdflatex(".", "paper.tex")
    pages = int(re.search(r"abspage@last\{(\d+)\}", Path("paper.aux").read_text())[1])
    assert pages <= (4 if "tensor" in basis else 3)  # a coupling's left side names three irreps
    assert max(map(len, cli(f"general --basis {basis}").splitlines())) <= 100
