"""The headers that every list of spare parts has, in the languages of `words`."""

import math
import re
from collections.abc import Sequence

from .cells import is_blank, key
from .headers import Column, Heading
from .numbers import read_number
from .table import Row

NOT_THE_AMOUNT = """date dt. datum. fecha data. code id. type typ. class categ status source note
    comment remark unit_of uom. flag rank basis method varia std_dev stdev deviation sd. sigma cv.
    scv. error min. minim max. maxim target old. previous prev. change diff abweich ecart desvia"""
"""Stems that make a header say something about an amount, and not give it."""
_MONEY = "value cost price amount spend *wert. *kosten *preis valeur cout valor cost importe waarde"
_THOUSANDS = re.compile(
    r"\bk ?[$€£]|[$€£] ?k\b|\b[kt](eur|usd|chf)|[$€£'(]000|thousand|\btsd", re.I
)
_TOTAL_WORDS = """total totals grandtotal subtotal subtotals sum summe gesamt gesamtsumme totale
    totaal razem celkem toplam итого 合计 合計 합계 gesamtergebnis"""
_TOTALS = frozenset(_TOTAL_WORDS.split())
CALENDAR_PER_WORKING_DAY = 7 / 5

NAME = Heading(
    """part number, part no, part nr, part num, part id, part code, pn, p/n, item number, item no,
    item num, item id, item code, sku, material number, material no, material code, matnr, article
    number, article no, stock code, stock number, stock no, nsn, niin, product id, product code,
    teilenummer, teile nr, artikelnummer, artikel nr, materialnummer, material nr, sachnummer,
    référence, code article, ref, referencia, código, código artículo, código material, número de
    parte, codice, codice articolo, onderdeelnummer, indeks, numer części, číslo dílu, stok kodu,
    артикул, 物料编码, 物料号, 零件号, 品番, 部品番号, 품번, 부품번호, part, part name, name, item,
    item name, component, spare part, spare, lru, material, article, product, code, teil,
    ersatzteil, bauteil, artikel, komponente, pièce, pièce de rechange, composant, pieza, repuesto,
    artículo, componente, peça, artigo, ricambio, articolo, onderdeel, reserveonderdeel, część, díl,
    reservdel, parça, деталь, запчасть, наименование, 零件, 备件, 部品, 品名, 부품""",
    says="""part_n part_id part_code part_ref item_n item_id item_code material_n sku. component_n
    component_id *teilenummer *artikelnummer""",
    unless="old. previous alt parent supersed replac next.",
)
DESCRIPTION = Heading(
    """part description, description, item description, material description, short text, maktx,
    bezeichnung, benennung, kurztext, materialkurztext, beschreibung, désignation, libellé,
    descripción, denominación, descrição, descrizione, omschrijving, nazwa, opis, název, benämning,
    aciklama, описание, 名称, 描述, 설명""",
    says="descr *bezeichnung *omschrijving",
)
PRICE = Heading(
    """price, unit price, price each, purchase price, unit cost, cost per unit, standard price,
    moving price, stprs, verpr, cost, preis, stückpreis, einzelpreis, prix, prix unitaire, precio,
    precio unitario, preço, preço unitário, prezzo, prezzo unitario, prijs, stukprijs, cena, pris,
    fiyat, цена, 单价, 価格, 単価, 단가, kosten, coût, coste, costo, custo, unit value, valor
    unitario""",
    says="""price unit_cost standard_cost std_cost average_cost avg_cost avgcost purchase_cost
    replacement_cost item_cost part_cost last_cost acquisition_cost *preis. prix. precio preco.
    prezzo *prijs. cena. pris. fiyat цена cout_unit coste_unit costo_unit custo_unit *单价 *単価""",
    unless=f"""{NOT_THE_AMOUNT} total sum. ext. extended gesamt totale repair repar overhaul labo
    sale selling retail verkauf vente venta control steuerung currency break index annual""",
)
PRICE_UNIT = Heading(
    """price unit, pricing unit, per, price base, price basis, price quantity, price qty,
    peinh, pe, preiseinheit, unité de prix, base de prix, unidad de precio, cantidad base, unidade
    de preço, unità di prezzo, prijseenheid, jednostka ceny"""
)
LEAD_TIME = Heading(
    """lead time, purchase lead time, procurement lead time, supplier lead time, delivery time, lt,
    plt, plifz, wbz, lieferzeit, délai, plazo, prazo, levertijd""",
    says="""lead_time leadtime lead_day lead_week lead_month lt. deliv_time delivery_time
    delivery_dur order_and_ship
    delivery_day delivery_week delivery_period replenishment_time procurement_time resupply
    *lieferzeit *lieferfrist *beschaffungszeit delai plazo prazo tiempo_de_entrega
    tiempo_de_repos tempo_de_entrega tempo_de_repos consegna approvvigion *levertijd czas_dostaw
    dodaci ledtid leveranstid teslim tedarik срок_постав *交货期 *提前期 *納期 *リードタイム *납기
    *리드타임""",
    unless=f"""{NOT_THE_AMOUNT} {_MONEY} demand usage repair repar riparaz safety
    paiement pago pagamento""",
    timed=True,
)
ON_HAND = Heading(
    """spares, spares owned, current spares, stock, current stock, stock level, on hand, stock on
    hand, quantity in stock, qty in stock, stock quantity, stock qty, soh, qoh, inventory, balance,
    current balance, curbal, unrestricted, labst, bestand, lagerbestand, frei verwendbar,
    existencias, existencia, inventario, estoque, saldo, giacenza, voorraad, stan, zapas, zásoba,
    lagersaldo, stok, остаток, 库存, 在庫, 재고""",
    says="""qty_avail quantity_avail available_q
    on_hand onhand in_stock en_stock em_estoque current_stock stock_actu stock_disp
    available_stock total_stock unrestricted spares_held spares_avail number_of_spares
    aktueller_bestand istbestand estoque_atual giacenza huidige_voorraad *库存数 *在庫数 *재고수""",
    unless=f"{NOT_THE_AMOUNT} {_MONEY} safety days months weeks",
)
DEMAND = Heading(
    """outside demand, external demand, demand, demand rate, usage, consumption, issues, removals,
    verbrauch, bedarf, consommation, demande, consumo, demanda, domanda, verbruik""",
    says="""annual_q yearly_q monthly_q
    demand usage consum consomm qty_issued units_issued qty_used units_used *verbrauch
    *bedarf *verbruik zuzycie spotreb forbrukning tuketim расход потребн *需求 *消耗 *使用量
    *소요""",
    unless=f"""{NOT_THE_AMOUNT} {_MONEY} lead_time leadtime lt. pattern consumab consumer
    demandeur power energy fuel current hours_per hrs_per usage_hours""",
    timed=True,
)


def is_total(name: str) -> bool:
    """Tell whether a row with this in place of a name adds up the others."""
    return key(name) in _TOTALS


def price_factor(price: Column) -> float:
    """Return what turns a cell under "Price (k€)" or "Price per 100" into one unit's price."""
    in_thousands = _THOUSANDS.search(price.header) and "per thousand" not in price.header.lower()
    return 1_000 if in_thousands else 1 / price.multiple


def settle_price(columns: dict[str, Column], rows: Sequence[Row]) -> None:
    """Settle a column "Price unit", which in SAP is the number of units that the price is for.

    In other systems it is the price itself, or a word such as "each".
    """
    if column := columns.get("price_unit"):
        cells = {cell for _, row in rows if not is_blank(cell := row[column.position])}
        numbers = [n for cell in cells if not math.isnan(n := read_number(cell, "."))]
        if not numbers or "price" not in columns:
            del columns["price_unit"]
        if "price" not in columns and not {1, 10, 100, 1_000}.issuperset(numbers):
            columns["price"] = column
