import numpy as np
import pandas as pd
import pytest

import ryzyko
from ryzyko.paths import DATA

CLAIMS = "claim,loss\nA,1200.5\nB,30\nC,4500\nD,12\n"


@pytest.mark.parametrize("name", ["bankruptcy", "firm-debt", "liability-claims"])
def test_a_clean_table_reads_as_pandas_reads_it(name):
    path = DATA / "samples" / f"{name}.csv"
    pd.testing.assert_frame_equal(
        ryzyko.read_table(path), pd.read_csv(path), check_dtype=False
    )


def test_each_column_gets_its_type(table):
    frame = table(
        "n;kwota;ok;dzień;kraj\n1;1 200,5;PRAWDA;25.03.2021;PL\n2;-;FAŁSZ;;None\n"
    )
    assert [kind.kind for kind in frame.dtypes] == list("ifbMO")
    assert frame.iloc[0].tolist() == [1, 1200.5, True, pd.Timestamp("2021-03-25"), "PL"]
    assert frame["kraj"][1] == "None"
    assert "Missing values: 2 (1 in kwota, 1 in dzień)." in frame.attrs["notes"]


@pytest.mark.parametrize(
    "text",
    [
        "Claims of 2021\n" + CLAIMS,
        "Exported,2024-01-31\nBy,the system\n\n" + CLAIMS,
        CLAIMS.replace("loss\n", "loss\n,tys. zł\n"),
        CLAIMS + "Razem,5742.5\n",
        CLAIMS + "\nInvented for a test\n",
        "Data,Data\n" + CLAIMS,
        CLAIMS.replace("B,", "\nB,"),
    ],
)
def test_what_surrounds_the_table_changes_nothing(table, text):
    pd.testing.assert_frame_equal(table(text), table(CLAIMS))


def test_a_first_row_without_values_is_still_a_row(table):
    frame = table(CLAIMS.replace("1200.5", "-"))
    np.testing.assert_array_equal(frame["loss"], [np.nan, 30, 4500, 12])


def test_a_statement_with_years_for_names(table):
    frame = table("Bilans\n\n;2020;2021\nAktywa razem;1 000;1 100\nStrata;(50);(7,5)\n")
    assert frame.to_dict("list") == {
        "column 1": ["Aktywa razem", "Strata"],
        "2020": [1000, -50],
        "2021": [1100, -7.5],
    }


def test_one_column_with_decimal_commas(table):
    assert table("loss\n1,5\n20\n3,25\n").to_dict("list") == {"loss": [1.5, 20, 3.25]}


def test_a_table_without_a_header_loses_no_row(table):
    frame = table("1.5,7\n2.5,8\n")
    assert frame.to_dict("list") == {"column 1": [1.5, 2.5], "column 2": [7, 8]}


def test_a_triangle_whose_rows_end_early(table):
    frame = table("year,1,2,3,4\n2018,1,2,3,4\n2019,1,2,3\n2020,1,2\n2021,1\n")
    assert frame.count().tolist() == [4, 4, 3, 2, 1]


def test_amounts_can_be_names_and_maturities_are_not_millions(table):
    assert list(table("100,1000,10000\n0.2,0.1,0.05\n")) == ["100", "1000", "10000"]
    assert table("tenor,rate\n1M,1.5\n3M,2\n")["tenor"].tolist() == ["1M", "3M"]


def test_repeated_names_are_numbered(table):
    assert list(table("x,x,y\n1,2,3\n")) == ["x (1)", "x (2)", "y"]


def test_stray_text_among_numbers(table):
    text = CLAIMS.replace("4500", "pending")
    with pytest.raises(ryzyko.InputError, match="line 4: loss holds 'pending'"):
        table(text)
    assert table(text, missing="pending")["loss"].count() == 3
    with pytest.warns(ryzyko.DataWarning, match="line 2: children holds 'many'"):
        assert table("children\nmany\n1\n2\n")["children"].tolist() == [
            "many",
            "1",
            "2",
        ]


def test_ambiguous_dates_stay_text_until_settled(table):
    text = "when,loss\n01/02/2021,5\n"
    assert table(text)["when"].item() == "01/02/2021"
    assert table(text, day_first=True)["when"].item() == pd.Timestamp("2021-02-01")


def test_arff(table):
    head = (
        "% invented\n@RELATION firms\n@attribute 'net margin' numeric\n"
        "@attribute sector string\n@attribute class {0,1}\n\n@data\n"
    )
    frame = table(head + "0.25,'oil, gas',0\n% remark\n?,?,1\n")
    assert list(frame) == ["net margin", "sector", "class"]
    assert frame.iloc[0].tolist() == [0.25, "oil, gas", 0]
    assert frame.iloc[1].isna().tolist() == [True, True, False]
    with pytest.raises(ryzyko.InputError, match="line 8: 2 values for 3 attributes"):
        table(head + "0.25,0\n")


@pytest.mark.parametrize(
    "text",
    [
        "Rok;a;b;Razem (tys.)\n2020;100;200;300\n2021;101;201;303\n",
        "id,Total,a,b\n1,3.5,1.5,2\n2,4,4,\n3,9,,2\n",
    ],
)
def test_a_column_of_totals_is_left_out(table, text):
    assert list(table(text))[1:] == ["a", "b"]


@pytest.mark.parametrize(
    "text",
    [
        "claim,paid,reserve,Total\nA,1,2,3\nB,1,2,4\n",
        "date,building,contents,total\n2021-03-04,1,2,3\n2021-03-05,2,2,4\n",
        "claim,Suma\nA,1\nB,2\n",
        "claim,paid,Total\nA,1,1\nB,2,2\n",
        "firm,fixed,current,Total assets\nA,1,2,3\nB,2,2,4\n",
        "firm,debt,equity,sales,Total\nA,1,2,9,3\nB,2,2,7,4\n",
    ],
)
def test_a_column_that_is_only_called_a_total_stays(table, text):
    assert list(table(text)) == text.split("\n")[0].split(",")


def test_percentages_are_recorded(table):
    assert table("a,b (%),c\n5%,5,5\n").attrs["units"] == {
        "a": "fraction",
        "b (%)": "percent",
    }


def test_a_few_semicolons_beside_digits_outweigh_decimal_commas(table):
    frame = table("answer;A\nyes;1 000,00\nyes;\nyes;\nyes;\nyes;0,00\n")
    np.testing.assert_array_equal(frame["A"], [1000, np.nan, np.nan, np.nan, 0])
