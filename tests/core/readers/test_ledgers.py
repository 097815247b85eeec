"""Lists of movements as stores systems other than SAP's usual one export them."""

import pytest

from tests.core.readers.test_issues import ISSUES, ITEMS, read, records, refusal

MAXIMO = "ITEMNUM,TRANSDATE,QUANTITY,ISSUETYPE\nA,13-JAN-24,-2,ISSUE\nA,21-FEB-24,-1,ISSUE\n"
IN_AND_OUT = "Item,Date,Qty in,Qty out\nA,2024-01-13,,2\nA,2024-01-20,9,\nA,2024-02-21,,1\n"
DEBITS = "Material,Date,Quantity,D/C\nA,2024-01-13,2,H\nA,2024-01-20,9,S\nA,2024-02-21,1,H\n"


@pytest.mark.parametrize("issues", [MAXIMO, IN_AND_OUT, DEBITS])
def test_only_the_issues_are_read_and_a_stock_count_is_an_item_list(issues):
    count = "Item,Price per 100,Qty,Date\nA,250,4,2024-03-01\nB,1,5,2024-03-01\n"
    found = read(count, issues)
    assert (records(found), found.storeroom.items[0].price) == ({"A": [(0, 2), (39, 1)]}, 2.5)


def test_lists_may_continue_each_other_but_not_repeat():
    assert records(read(ISSUES, ISSUES.replace("-01-", "-02-")))["B-2"] == [(3, 1), (34, 1)]
    assert "Send each once" in refusal(ISSUES, ISSUES).detail


def test_an_item_with_no_name_is_refused_and_a_total_is_skipped():
    assert refusal(ITEMS.replace("B-2", ""), ISSUES).path == ("rows", 3, "Part number")
    assert read(ITEMS + ",Total,52.5,3\n", ISSUES).storeroom == read(ITEMS, ISSUES).storeroom
