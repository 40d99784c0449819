import tomllib
from dataclasses import asdict, replace

import numpy as np
import pytest
from scipy import optimize

from ryzyko import InputError, paper
from ryzyko.errors import DataWarning
from ryzyko.paths import DATA

method = paper("bank-reference-rate")
TEMPLATE = DATA / "templates" / "bank-reference-rate.toml"
BANK = method.read_bank(tomllib.loads(TEMPLATE.read_text(encoding="utf-8")))
AMOUNTS = ["loans", "fixed_assets", "borrowings", "other_liabilities", "allowance"]
AMOUNTS += ["other_requirements", "costs", "fees", "other_income", "new_shares"]


def random_bank(seed):
    rng = np.random.default_rng(seed)
    numbers = {k: v for k, v in asdict(BANK).items() if k != "target"}
    numbers = {k: v * rng.uniform(0.75, 1.05) for k, v in numbers.items()}
    return method.Bank(**numbers, target=["growth", "roe", "roa"][seed % 3])


def rate_from_the_books(b):
    def shortfall(rate):
        profit = method.income_statement(b, rate)["Profit before tax"]
        return profit - method.target_profit(b)

    return optimize.brentq(shortfall, -1, 1, xtol=1e-14)


@pytest.mark.parametrize("seed", range(9))
def test_the_formula_solves_the_income_statement(seed):
    b = random_bank(seed)
    assert method.reference_rate(b) == pytest.approx(rate_from_the_books(b))


@pytest.mark.parametrize("seed", range(3))
def test_the_books_balance_at_the_solvency_ratio(seed):
    b = random_bank(seed)
    amounts = method.balance_table(b).frame["Amount"]
    assets = amounts["Assets", "Total"]
    assert assets == pytest.approx(amounts["Funding", "Total"])
    risk = b.loans * b.loan_weight + (assets - b.loans) * b.other_weight
    risk += b.other_requirements / 0.08
    assert amounts["Funding", "Capital"] / risk == pytest.approx(b.solvency)


def test_a_bank_worked_out_on_paper():
    b = method.Bank(100, 1, 0.04, 2, 0.1, 1, buffer_ratio=0.2, tax=0.2)
    b = replace(b, loan_growth=0.08, member_share=0.5, dividend=0.08)
    assert method.target_profit(b) == pytest.approx((0.8 + 0.4) / 0.8)
    assert list(method.parts(b).values()) == pytest.approx(
        [0.015, 0.05, 0.02, 0, -0.005]
    )
    assert method.target_profit(replace(b, new_shares=0.8)) == pytest.approx(0.5)
    for target, net in [("roe", 0.01 * 10), ("roa", 0.01 * 122.5)]:
        aiming = replace(b, target=target, target_return=0.01)
        assert method.target_profit(aiming) == pytest.approx(net / 0.8)


def test_the_unit_of_money_does_not_matter():
    in_zloty = {name: 1e6 * getattr(BANK, name) for name in AMOUNTS}
    rate = method.study(asdict(BANK) | in_zloty)["rate"].frame["Rate"]
    assert rate["Reference rate"] == pytest.approx(method.reference_rate(BANK))
    assert rate["Reference rate"] + rate["Greatest adjustment"] == pytest.approx(0.24)


def test_bonds_and_shares_cost_the_same_at_the_pretax_dividend():
    b = replace(BANK, bond_rate=0.06 / 0.81)
    assert method.experiments(b).iloc[5] == pytest.approx(0, abs=1e-9)


def test_a_return_target_ignores_the_dividend():
    moves = method.experiments(replace(BANK, target="roe"))
    assert moves.iloc[4] == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(("buffer_rate", "sign"), [(0.03, 1), (0.045, -1)])
def test_the_buffer_works_both_ways_in_the_books(buffer_rate, sign):
    b = replace(BANK, buffer_rate=buffer_rate)
    change = rate_from_the_books(replace(b, buffer_ratio=0.45)) - rate_from_the_books(b)
    assert sign * change > 0.001


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"deposit_rate": 3.5}, "fraction"),
        ({"tax": 19}, "fraction"),
        ({"loans": "many"}, "number"),
        ({"costs": -5}, "negative"),
        ({"performing": 0}, "performing loans"),
        ({"buffer_ratio": 0.97}, "nothing of a deposit"),
        ({"borrowings": 500}, "exceed the bank's assets"),
        ({"allowance": 20}, "allowance"),
        ({"member_share": 0.95}, "cannot exceed"),
        ({"target": "fame"}, "growth, roe or roa"),
        ({"lones": 1}, "unknown parameters: lones"),
        ({"extra": {"tax": 0.1}}, "twice"),
    ],
)
def test_impossible_banks_are_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        method.study(asdict(BANK) | change)


def test_missing_parameters_are_named():
    with pytest.raises(InputError, match="missing parameters: costs, deposit_rate"):
        method.study({"loans": 100})


def test_each_kind_of_asset_grows_at_its_own_rate():
    b = replace(BANK, loan_growth=0, other_growth=0.1, dividend=0, tax=0)
    others = method.balance_table(b).frame["Amount"]["Assets", "Total"] - b.loans
    assert method.target_profit(b) == pytest.approx(0.12 * 0.25 * 0.1 * others)


def test_the_pencil_bank_of_the_lesson():
    b = method.Bank(100, 0.96, 0.03, 3, 0.1, 1, buffer_ratio=0.25, buffer_rate=0.01)
    b = replace(b, loan_growth=0.1, member_share=0.5, dividend=0.04, tax=0.2)
    assert method.balance_sheet(b)["Deposits"] == pytest.approx(120)
    assert method.funding_cost(b) == pytest.approx(3.3 / 90)
    assert method.target_profit(b) == pytest.approx(1.5)
    assert method.reference_rate(b) == pytest.approx(0.08125)


@pytest.mark.parametrize("seed", range(3))
def test_loans_carried_inverts_the_balance_sheet(seed):
    b = random_bank(seed)
    deposits = method.balance_sheet(b)["Deposits"]
    assert method.loans_carried(b, deposits) == pytest.approx(b.loans)


@pytest.mark.parametrize(("buffer_rate", "sign"), [(0.03, 1), (0.045, 1), (0.07, -1)])
def test_a_buffer_that_replaces_loans_in_the_books(buffer_rate, sign):
    b = replace(BANK, buffer_rate=buffer_rate)

    def extra_deposits(loans):
        after = method.balance_sheet(replace(b, loans=loans, buffer_ratio=0.45))
        return after["Deposits"] - method.balance_sheet(b)["Deposits"]

    loans = optimize.brentq(extra_deposits, 50, 100)
    rate = rate_from_the_books(replace(b, loans=loans, buffer_ratio=0.45))
    assert method.rate_with_fewer_loans(b, 0.45) == pytest.approx(rate)
    assert sign * (rate - rate_from_the_books(b)) > 0.001


def test_more_capital_lowers_the_rate_under_a_target_for_roa():
    b = replace(BANK, target="roa", target_return=0.01)
    assert rate_from_the_books(replace(b, loan_weight=0.88)) < rate_from_the_books(b)


SIMPLE = {"loans": 100, "performing": 1, "deposit_rate": 0.04, "costs": 2}
SIMPLE |= {"solvency": 0.1, "loan_weight": 1, "buffer_ratio": 0.2, "tax": 0.2}


def test_the_answer_has_the_rate_and_parts_worked_by_pencil():
    report = method.study(SIMPLE | {"loan_growth": 0.08})
    assert "loan growth of 8%, the bank must charge 7.50% a year" in report.answer
    assert "5.00 percentage points" in report.answer
    assert "net costs 2.00, profit 1.00, and the rest −0.50." in report.answer
    zeros = report["rate"].caption.partition("taken as zero")[2]
    assert "dividend" in zeros and "loan_growth" not in zeros


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({}, "no upper limit was checked"),
        ({"lombard_rate": 0.02}, "within the limit of 8.00%"),
        ({"lombard_rate": 0.01}, "above the limit of 4.00%"),
        ({"fees": 10}, "The rate is negative"),
        (
            {"target": "roe", "target_return": 0.08},
            "equity of 8%, the bank must charge 7.50%",
        ),
        (
            {"target": "roa", "target_return": 0.008},
            "assets of 0.8%, the bank must charge 7.7",
        ),
    ],
)
def test_the_answer_follows_the_plan_and_the_limit(change, words):
    assert words in method.study(SIMPLE | change).answer


@pytest.mark.parametrize(
    ("change", "doubt", "rate"),
    [
        ({"provisions": 0.5}, "If you meant 0.5%, write 0.005", 0.565),
        ({"deposit_rate": 0.8}, "deposit_rate = 0.8 was read as 80%", 0.92),
        ({"target": "roa", "target_return": 0.1}, "read as 10%", 0.218125),
        ({"costs": 2000}, "costs is 2,000% of the loans", 20.045),
        ({"costs": 0.02}, "same unit as loans", 0.0452),
        ({"performing": 0.05}, "not the share of bad loans", 1.3),
        ({"target": "roe"}, "target_return is not given", 0.065),
        ({"target_return": 0.1}, "target_return was not used", 0.065),
        ({"new_shares": 0.8}, "target profit is a loss", 0.055),
    ],
)
def test_a_doubtful_file_gets_a_warning_and_is_used_as_written(change, doubt, rate):
    with pytest.warns(DataWarning, match=doubt):
        report = method.study(SIMPLE | change)
    assert report["rate"].frame["Rate"]["Reference rate"] == pytest.approx(rate)
