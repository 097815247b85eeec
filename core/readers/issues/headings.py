"""The headers of an item list and of a list of issues."""

from ..tables import Heading, stock

_MONEY = "value cost price amount *wert. *preis valeur valor importe"

ITEM_FIELDS = {
    "name": stock.NAME,
    "description": stock.DESCRIPTION,
    "price": stock.PRICE,
    "price_unit": stock.PRICE_UNIT,
    "lead_time": stock.LEAD_TIME,
    "min": Heading(
        """reorder point, reorder level, order point, rop, min, minimum, min level, minimum level,
        min stock, minimum stock, min qty, min quantity, minimum quantity, minlevel, minbe,
        meldebestand, bestellpunkt, mindestbestand, point de commande, seuil, stock mini, stock
        minimum, punto de pedido, mínimo, stock mínimo, ponto de pedido, estoque mínimo, punto di
        riordino, scorta minima, bestelpunt, minimumvoorraad""",
        says="reorder_point reorder_level re_order_point re_order_level min. minimum",
        unless=f"{_MONEY} order_q order_size lot. lead fill service purchase buy new. shelf",
    ),
    "max": Heading(
        """max, maximum, max level, maximum level, max stock, maximum stock, maximum stock level,
        max qty, max quantity, maximum quantity, order up to, order up to level, maxlevel, mabst,
        höchstbestand, maximalbestand, stock maxi, stock maximum, máximo, stock máximo, estoque
        máximo, scorta massima, maximumvoorraad""",
        says="max. maximum",
        unless=f"{_MONEY} order_q order_size lot. lead fill service purchase issue new. shelf",
    ),
    "order_quantity": Heading(
        """reorder quantity, reorder qty, order quantity, order qty, roq, eoq, economic order
        quantity, fixed lot size, lot size, bstfe, feste losgröße, bestellmenge"""
    ),
    "on_order": Heading(
        """on order, qty on order, quantity on order, on order qty, on order quantity, stock on
        order, open orders, open order quantity, open po, open po qty, open po quantity, ordered,
        due in, dues in, bestellbestand, bestellt, offene bestellungen, en commande, en pedido, in
        ordine, in bestelling""",
        says="on_order open_po",
        unless=f"{_MONEY} date no. number",
    ),
    "on_hand": stock.ON_HAND,
    "pack_size": Heading(
        """pack size, pack, pack qty, pack quantity, package size, package quantity, units per pack,
        qty per pack, box quantity, box qty, case pack, order multiple, multiple, rounding value,
        bstrf, rundungswert, verpackungseinheit, vpe, packungsgröße, conditionnement, múltiplo,
        multiplo, verpakkingseenheid"""
    ),
    "min_order": Heading(
        """min order, minimum order, min order qty, min order quantity, minimum order qty, minimum
        order quantity, moq, minimum lot size, min lot size, bstmi, mindestbestellmenge,
        mindestlosgröße, minimum de commande, pedido mínimo, lote mínimo, ordine minimo, minimale
        bestelhoeveelheid"""
    ),
    "class": Heading(
        """criticality, criticality class, class, item class, critical, ved, abc, abc class, abc
        indicator, abc code, maabc, kritikalität, klasse, abc kennzeichen, criticité, classe,
        criticidad, clase, criticidade, criticità, category""",
        says="critical",
    ),
    "min_fill_rate": Heading(
        """min fill rate, target fill rate, fill rate target, service level, target service level,
        service level target, servicegrad, lieferbereitschaft, taux de service, nivel de servicio"""
    ),
    "since": Heading(
        """in use since, stocked since, first stocked, since, created on, date created, creation
        date, created, date added, introduced, ersda, angelegt am, erstellt am, date de création,
        fecha de alta"""
    ),
}

ISSUE_FIELDS = {
    "name": stock.NAME,
    "description": stock.DESCRIPTION,
    "date": Heading(
        """issue date, date issued, issued on, issued at, posting date, pstng date, budat,
        transaction date, transdate, movement date, actual date, date, buchungsdatum, entnahmedatum,
        datum, date de sortie, date comptable, fecha, fecha de salida, data, document date, entry
        date, timestamp, day, month, week, period, monat, woche, mois, mes""",
        says="*date *datum fecha data. дата *日期 *日付",
        unless="last. next. expir due. birth updat modif chang valid",
    ),
    "quantity": Heading(
        """quantity issued, qty issued, issued quantity, issued qty, issue quantity, issue qty,
        units issued, qty out, quantity out, out, abgang, sortie, salida, quantity, qty,
        menge, qty in un of entry, quantity in une, erfmg, issued,
        issues, units, used, usage, consumption, demand, anzahl, entnahme, verbrauch, quantité,
        qté, cantidad, quantidade, qtd, quantità, aantal, hoeveelheid, ilość, количество, 数量""",
        says="quantit qty *menge cantidad",
        unless=f"{_MONEY} hand stock order min max pack balance unit_of receiv receipt",
    ),
    "movement_type": Heading(
        """movement type, MvT, mvt type, mvmt type, mov type, bwart, bewegungsart, BwA, transaction
        type, trans type, txn type, issue type, issuetype, type of movement, code mouvement, type de
        mouvement, tipo de movimiento, clase de movimiento, tipo de movimento, tipo movimento,
        mutatiesoort, movement, transaction, direction, type,
        d/c, s/h, shkzg, debit/credit ind"""
    ),
    "amount": Heading(
        """amount in lc, amount in local currency, amt in loc cur, dmbtr, betrag hauswähr, betrag,
        line cost, linecost, total cost, extended cost, total value, amount, value, wert, montant,
        importe, valor"""
    ),
}
"""Where there is no item list, a list of issues may have the items' own fields as well."""
ISSUE_FIELDS |= {name: ITEM_FIELDS[name] for name in ("price", "price_unit", "lead_time", "class")}
