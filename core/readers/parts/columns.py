"""Which column of a parts list holds which field."""

from collections.abc import Mapping, Sequence

from ..tables import Column, Heading, find_columns, stock
from ..tables.headers import read_choices
from ..tables.stock import NOT_THE_AMOUNT

_OTHER = f"{NOT_THE_AMOUNT} cost price kosten cout coste custo"

FIELDS: Mapping[str, Heading] = {
    "name": stock.NAME,
    "description": stock.DESCRIPTION,
    "fleet": Heading(
        """fleet, fleets, fleet name, fitted, fitted to, fitted fleet, used on, used in, where used,
        installed on, machine type, machine, equipment type, equipment, asset type, vehicle type,
        system, flotte, maschinentyp, maschine, anlage, fahrzeugtyp, verbaut in, parc, équipement,
        flota, máquina, frota, equipamento, flotta, macchina, impianto, vloot, installatie, maszyna,
        stroj, maskin, makine, оборудование, 设备, 設備, 설비"""
    ),
    "quantity": Heading(
        """quantity per machine, qty per machine, quantity per vehicle, qty per vehicle, quantity
        per unit, qty per unit, units per machine, number per machine, quantity fitted, fitted
        quantity, qty fitted, number fitted, quantity installed, qty installed, qpa, einbaumenge,
        quantity, qty, anzahl, menge, stückzahl, quantité, qté, cantidad, quantidade, qtd, quantità,
        aantal, ilość, počet, antal, adet, количество, 数量, 員数, 수량""",
        says="""qty_per quantity_per units_per installed_q fitted_q anzahl_pro anzahl_je menge_pro
        menge_je stuck_pro stuck_je quantite_par qte_par cantidad_por quantidade_por qtd_por
        quantita_per aantal_per""",
        unless=f"""{_OTHER} pack box order bin. year month week day jahr monat an. mois ano. mes.
        anno jaar""",
    ),
    "mean_life": Heading(
        """mtbf, mttf, mtbur, mtbr, time between failures, between failures, time to failure,
        failure time, life, lifetime, lebensdauer, standzeit, durée de vie, vida, vita, levensduur,
        寿命, 수명""",
        says="""mtbf mttf mtbur mtbr. between_fail between_remov between_replac to_failure
        service_life expected_life ausfallabstand zwischen_ausfall entre_pannes entre_defaill
        bon_fonctionnement entre_fall entre_falh entre_aver vida_util vita_util tra_guasti
        tra_i_guasti tussen_storing наработка *故障间隔 *故障間隔 *고장간격""",
        unless=_OTHER,
        timed=True,
    ),
    "failure_rate": Heading(
        "failure rate, failures, removal rate, lambda, λ, fit, fits, fpmh, afr, ausfälle, pannes, "
        "fallos, fallas, averías, falhas, guasti, storingen",
        says="""λ. lambda. fit_per
        failure_rate fail_rate failures_per hazard_rate fit_rate fit_value fpmh ausfallrate
        taux_de_defaill taux_de_panne tasa_de_fall tasa_de_aver taxa_de_falh tasso_di_guast
        faalkans storingsfrequentie интенсивность_отказ *故障率 *失效率 *고장률""",
        unless=f"{_OTHER} total sum. gesamt",
        timed=True,
    ),
    "outside_demand": stock.DEMAND,
    "repair_time": Heading(
        """repair time, time to repair, mttr, repair, turnaround time, turnaround, tat, repair
        turnaround time, repair turnaround, repair tat, repair lead time""",
        says="""mttr repair_time time_to_repair repair_duration repair_lead repair_cycle turnaround
        turn_around tat. rtat reparaturzeit reparaturdauer instandsetzungszeit instandsetzungsdauer
        temps_de_repar duree_de_repar delai_de_repar tiempo_de_repar medio_de_repar tempo_de_repar
        di_riparaz reparatietijd reparatieduur hersteltijd czas_naprawy doba_opravy время_ремонт
        *维修时间 *修理時間 *수리시간""",
        unless=f"{_OTHER} distrib",
        timed=True,
    ),
    "repair_rate": Heading("repair rate", timed=True),
    "repair_scv": Heading("repair scv, repair time scv, scv"),
    "repair_distribution": Heading("repair distribution, distribution"),
    "crew": Heading(
        """crew, repair crew, repaired by, repair shop, repair source, shop, workshop, trade, craft,
        team, werkstatt, gewerk, repariert von, atelier, équipe, réparé par, taller, cuadrilla,
        reparado por, oficina, officina, squadra, werkplaats, ploeg, warsztat, verkstad, бригада"""
    ),
    "spares": stock.ON_HAND,
    "price": stock.PRICE,
    "price_unit": stock.PRICE_UNIT,
    "transit_time": Heading(
        """transit time, transit, transport time, shipping time, transportzeit, temps de transport,
        tiempo de transporte, tempo de transporte, tempo di trasporto, transporttijd""",
        says="transit_time transport_time shipping_time",
        unless=_OTHER,
        timed=True,
    ),
    "swap_time": Heading(
        """swap time, swap, replacement time, exchange time, change time, fitting time, tauschzeit,
        wechselzeit, austauschzeit, temps de remplacement, tiempo de cambio, tempo de troca, tempo
        di sostituzione, wisseltijd""",
        says="swap_time swap_out changeout change_out",
        unless="cost price date",
        timed=True,
    ),
    "scrap_probability": Heading(
        """scrap probability, scrap, scrap rate, scrap share, scrapped, condemnation rate,
        condemnation, ausschuss, ausschussquote, schrottquote, rebut, taux de rebut, desecho, tasa
        de desecho, sucata, refugo, scarto, afkeur"""
    ),
    "lead_time": stock.LEAD_TIME,
    "min_spares": Heading("min spares, minimum spares"),
    "max_spares": Heading("max spares, maximum spares"),
    "unit": Heading("time unit, zeiteinheit, unité de temps, unidad de tiempo"),
}

TEXTS = ("name", "fleet", "crew", "repair_distribution", "unit")
TIMES = ("mean_life", "repair_time", "transit_time", "swap_time", "lead_time")
RATES = ("failure_rate", "repair_rate", "outside_demand")
CAUSES = ("mean_life", "failure_rate", "outside_demand")
"""The fields that say how often a part is needed."""


def is_header(cells: list[str]) -> bool:
    """Tell whether a row names the part and something about it."""
    found = part_columns(cells)
    return "name" in found and len(found) > 1


def part_columns(
    header: Sequence[str], chosen: Sequence[str] = (), units: Sequence[str] = ()
) -> dict[str, Column]:
    """Map each field to its column. An entry `field=header` of `chosen` overrules the header."""
    columns, named = (
        find_columns(header, FIELDS, chosen, units),
        read_choices(chosen, header, FIELDS),
    )
    if (description := columns.pop("description", None)) and "name" not in columns:
        columns = {"name": description} | columns
    demand = columns.get("outside_demand")
    periods = sum(stock.DEMAND.loose_rank(name) is not None for name in header)
    if demand and not demand.unit and periods > 2 and "outside_demand" not in named:
        del columns["outside_demand"]  # It is one period of a record, as "Demand Jan" is.
    for time, rate in ("mean_life", "failure_rate"), ("repair_time", "repair_rate"):
        if time in columns and rate in columns:  # A list often has one worked out from the other.
            del columns[time if rate in named else rate]
    if not columns.keys() & CAUSES[:2]:
        columns.pop("quantity", None)  # With nothing fitted, it counts something else.
    return columns
