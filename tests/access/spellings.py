"""Finding a figure however it is written."""

import re
from decimal import Decimal
from io import BytesIO
from zipfile import ZipFile

from auctions.rules.conversion import price_at_amount, yield_at_price

_GROUPING = re.compile(r",(?<=\d,)(?=\d{3}(?!\d))")
_WORD = re.compile(r"[0-9a-f]{8}(?:-?[0-9a-f]{4}){3}-?[0-9a-f]{12,44}|\d[\d.]{3,}")


def text_of(response):
    """Its headers, its cookies and its body, with a workbook or any other archive unpacked."""
    body = response.getvalue()
    if body.startswith(b"PK"):
        with ZipFile(BytesIO(body)) as archive:
            body = b" ".join(archive.read(name) for name in archive.namelist())
    return f"{response.headers} {response.cookies} {body.decode(errors='replace')}"


def figures_in(text):
    """Every number, id and hash, without its sign, grouping, hyphens or trailing zeros."""
    # Commas group digits on a page and part the cells of a CSV file, so both readings count.
    words = {*_WORD.findall(text), *_WORD.findall(_GROUPING.sub("", text))}
    return {plain(word) for word in words}


def plain(figure):
    text = str(figure).replace("-", "").rstrip(".")
    return text.rstrip("0").rstrip(".") if "." in text else text


def of_yen(yen):
    """Also in the units that dealers use: 万, millions, 億 and billions."""
    return {plain(f"{Decimal(yen).scaleb(-power):f}") for power in (0, 4, 6, 8, 9)}


def of_amount(amount_per_100, line):
    price = price_at_amount(amount_per_100, line.side, line.valuation)
    return {plain(each) for each in (amount_per_100, price, yield_at_price(price, line.valuation))}


def of_bid(bid, line):
    cash_yen = int(bid.face * bid.amount_per_100 / 100)
    return of_amount(bid.amount_per_100, line) | of_yen(bid.face) | of_yen(cash_yen)
