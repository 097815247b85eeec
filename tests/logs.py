"""One simulated history, written under many headers and among decoy columns.

A shape is a header in which each name is followed by `=` and what its cells hold.
"""

import csv
import io
import random
from datetime import timedelta

from tests.work_orders import START, exponential, lognormal, simulate

ORDERS = [
    order
    for order in simulate(
        exponential(300), lognormal(3, 0.5), machines=8, crew=1, hours=2_400, seed=3
    )
    if order.restored
]


def _minute(hours):
    return START + timedelta(minutes=round(hours * 60))


def _moments(order, rng):
    failed, started, restored = map(_minute, (order.failed, order.started, order.restored))
    hours = timedelta(hours=1)
    return {
        "failed": failed,
        "started": started,
        "restored": restored,
        "soon": failed + rng.uniform(0.1, 0.4) * (restored - failed),
        "before": failed - rng.uniform(1, 30) * hours,
        "about": restored + rng.uniform(-0.2, 2) * (restored - failed),
        "after": restored + rng.uniform(1, 90) * hours,
        "due": failed + 48 * hours,
        "installed": START - timedelta(days=400 + 37 * order.asset),
    }


def _cells(order, number, rng, pattern):
    moments = _moments(order, rng)
    length = moments["restored"] - moments["failed"]
    minutes = length // timedelta(minutes=1)
    cells = {
        "asset": f"P-{101 + order.asset}",
        "number": str(7 + order.asset),
        "label": f"Pump {'ABCDEFGH'[order.asset]}",
        "model": f"XR{order.asset % 2}00",
        "order": str(45_000 + number),
        "ticket": f"WO-{2_000 + number}",
        "person": rng.choice(["Abel", "Baker", "Cole", "Dunn"]),
        "initials": rng.choice(["PM", "EM", "JD"]),
        "badge": rng.choice(["T01", "T02", "T03"]),
        "shift": rng.choice(["AM", "PM"]),
        "priority": rng.choice("123"),
        "status": rng.choice(["Closed", "Completed", "Planned"]),
        "code": rng.choice(["E12", "E15", "E40", "E41"]),
        "note": rng.choice(["Leak found at inspection", "Seal worn", "Planned spare fitted"]),
        "cost": str(rng.randrange(27_000, 60_000)),
        "meter": str(40_000 + round(order.failed)),
        "estimate": rng.choice(["2", "4", "8"]),
        "labour": f"{rng.uniform(1, 9):.1f}",
        "minutes": str(minutes),
        "hours": f"{minutes / 60:.8f}".replace(".", ","),
        "h:mm": f"{minutes // 60}:{minutes % 60:02}",
        "words": f"{minutes // 60}h {minutes % 60}m",
        "row": str(number + 1),
    }
    for name, moment in moments.items():
        cells[name] = moment.strftime(pattern)
        cells[f"{name}.date"] = moment.strftime(pattern.split()[0])
        cells[f"{name}.time"] = f"{moment:%H:%M}"
        cells[f"{name}.typed"] = f"{moment.hour}.{moment:%M}".removesuffix(".00")
        cells[f"{name}.packed"] = f"{moment.hour}{moment:%M}"
        cells |= {f"{name}.{part}": str(getattr(moment, part)) for part in ("year", "month", "day")}
    return cells


def header_of(shape):
    """Return what each column holds, by its name."""
    return dict(column.strip().rsplit("=", 1) for column in shape.split(";"))


def log_of(shape, delimiter=",", pattern="%Y-%m-%d %H:%M", case=str, seed=0):
    """Write the history. A column of `CM/PM` adds planned visits, marked by its second word."""
    rng, header = random.Random(seed), header_of(shape)
    rows = [(_cells(order, i, rng, pattern), 0) for i, order in enumerate(ORDERS)]
    if any("/" in held for held in header.values()):
        visits = [
            type(o)(o.asset, o.failed + 40, o.failed + 40, o.failed + 42) for o in ORDERS[::3]
        ]
        rows += [(_cells(visit, 500 + i, rng, pattern), 1) for i, visit in enumerate(visits)]
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter)
    writer.writerow(map(case, header))
    for cells, is_visit in rows:
        row = [h.split("/")[is_visit] if "/" in h else cells[h] for h in header.values()]
        writer.writerow(map(case, row))
    return text.getvalue()


SHAPES = {
    "English": "WO #=order; Machine=asset; Machine Type=model; Breakdown Start=failed;"
    "Repair Start=started; Repair End=restored; Due Date=due; Technician=person; Cost=cost",
    "English, paperwork": "Ticket=ticket; Created=soon; Equipment No=number; Down Since=failed;"
    "Back in Service=restored; Closed=after; Last Modified=after; Priority=priority",
    "English, estimates": "Unit=asset; Outage Start=failed; Estimated Return=about;"
    "Actual Return=restored; Planned Duration (h)=estimate; Shift=shift; Status=status",
    "English, reported": "Vehicle=asset; Reported=failed; Start=started; End=restored;"
    "Odometer=meter; Mechanic=initials; Category=Breakdown/Scheduled service; Notes=note",
    "English, created": "Created On=before; Asset Tag=asset; Asset Description=label; Start=failed;"
    "End=restored; Install Date=installed; Fault Code=code",
    "English, down and up": "Press=asset; Down Date=failed.date; Down Time=failed.time;"
    "Up Date=restored.date; Up Time=restored.time; Labor Hours=labour; Planned?=N/Y",
    "English, one date": "Date=failed.date; Machine ID=asset; Start Time=failed.time;"
    "End Time=restored.time; Operator=badge; Closed Date=after.date",
    "English, typed": "Equipment Name=label; Date=failed.date; From=failed.typed;To=restored.typed",
    "English, packed": "Crane=asset; Stop date=failed.date; Stop time=failed.packed;"
    "Start date=restored.date; Start time=restored.packed",
    "English, duration": "Failure Date=failed; Device=asset; Downtime (min)=minutes;"
    "Estimated Hours=estimate; Labour Hours=labour; Hour Meter=meter; Reason=Jam/PM",
    "English, end and duration": "Robot=asset; Restored=restored; Duration=h:mm; Engineer=person",
    "English, date parts": "Year=failed.year; Month=failed.month; Day=failed.day; Time=failed.time;"
    "Machine=asset; Time Lost=words; Work=Corrective/Preventive",
    "English, incidents": "number=ticket; host=asset; opened_at=failed; acknowledged_at=soon;"
    "resolved_at=restored; closed_at=after; sys_updated_on=after; assigned_to=person",
    "German": "Auftragsnummer=order; Anlage=asset; Störungsbeginn=failed; Reparaturbeginn=started;"
    "Störungsende=restored; Geändert am=after; Solltermin=due; Monteur=person;"
    "Auftragsart=Störung/Wartung",
    "German, pairs": "Maschinen-Nr.=number; Ausfalldatum=failed.date; Ausfallzeit=failed.time;"
    "Enddatum=restored.date; Endzeit=restored.time; Erfasst am=soon; Kosten=cost",
    "German, duration": "Fahrzeug=asset; Ausgefallen am=failed; Ausfallzeit [Std.]=hours;"
    "Geplante Dauer=estimate; Betriebsstunden=meter; Bemerkung=note",
    "German, from and to": "Betriebsmittel=asset; Datum=failed.date; von=failed.time;"
    "bis=restored.time; Schicht=priority",
    "French": "N° OT=order; Équipement=asset; Équipe=badge; Date de panne=failed;"
    "Début d'intervention=started; Fin d'intervention=restored; Date prévue=about;"
    "Date de clôture=after; Type d'intervention=Correctif/Préventif",
    "French, return": "Matériel=asset; Date de création=soon; Mise hors service=failed;"
    "Remise en service=restored; Échéance=due; Intervenant=person",
    "French, duration": "Machine=asset; Date=failed.date; Heure=failed.time;"
    "Temps d'arrêt (min)=minutes; Durée prévue=estimate; Nature=Panne/Entretien",
    "Spanish, dead time": "Folio=order; Unidad=asset; Inicio de paro=failed;"
    "Tiempo muerto (min)=minutes; Fecha compromiso=due; Responsable=person",
    "Spanish": "Nº orden=order; Equipo=asset; Fecha de avería=failed; Inicio reparación=started;"
    "Fin reparación=restored; Fecha prevista=about; Técnico=person; Tipo=Correctivo/MP",
    "Spanish, pairs": "Máquina=asset; Fecha inicio=failed.date; Hora inicio=failed.time;"
    "Fecha fin=restored.date; Hora fin=restored.time; Fecha de modificación=after; Turno=priority",
    "Spanish, duration": "Activo=asset; Fecha de falla=failed; Horas de parada=hours;"
    "Horas hombre=labour; Causa=Rotura/Parada programada",
    "Portuguese": "OS=order; Equipamento=asset; Data da falha=failed; Início do reparo=started;"
    "Fim do reparo=restored; Prazo=due; Responsável=person;"
    "Tipo de manutenção=Corretiva/Preventiva",
    "Portuguese, stops": "Frota=number; Início da parada=failed; Término da parada=restored;"
    "Data de cadastro=soon; Última atualização=after; Horímetro=meter",
    "Italian": "N. ordine=order; Macchina=asset; Data guasto=failed; Inizio intervento=started;"
    "Fine intervento=restored; Scadenza=due; Tecnico=person;"
    "Tipologia=Guasto/Manutenzione programmata",
    "Italian, return": "Impianto=asset; Data segnalazione=failed; Data ripristino=restored;"
    "Data chiusura=after; Durata prevista=estimate; Costo=cost",
    "Dutch": "Werkorder=order; Installatie=asset; Begin storing=failed; Start reparatie=started;"
    "Einde storing=restored; Streefdatum=due; Gewijzigd op=after; Soort werk=Storing/Onderhoud",
    "Dutch, reported": "Objectnummer=number; Gemeld op=failed; Opgelost op=restored;"
    "Aangemaakt=soon; Monteur=person; Omschrijving=note",
    "Dutch, pairs": "Machinenaam=label; Begindatum=failed.date; Einddatum=restored.date;"
    "Begintijd=failed.time; Eindtijd=restored.time",
    "Polish": "Maszyna=asset; Początek awarii=failed; Koniec awarii=restored",
    "Russian": "Оборудование=asset; Начало простоя=failed; Окончание простоя=restored",
    "Japanese": "設備=asset; 発生日時=failed; 復旧日時=restored",
    "unknown words": "Sorszám=row; Gép=asset; Meghibásodás=failed; Helyreállítás=restored",
    "unknown words, reversed": "=row; Vége=restored; Kezdete=failed; Gép=asset",
    "unknown words, pairs": "Gép=asset; Ettől=failed.date; Mikor=failed.time; Eddig=restored.date;"
    "Meddig=restored.time",
    "run together": "TAG=asset; FECHADEINICIO=failed; FECHADEFIN=restored; FECHADECREACION=soon",
    "an end with no date": "Pump=asset; Stopped=failed; Restart time=restored.time",
    "other starts": "Unit=asset; Batch Start=before; Start=failed; End=restored; Batch End=after",
    "places": "Technischer Platz=asset; Stillstand von=failed; Stillstand bis=restored",
    "shop": "Work Center=asset; In Shop=failed; Out of Shop=restored",
    "in and out": "Loco=asset; Date In=failed; Date Out=restored; Last Overhaul=installed",
}
"""Headers that are read with no options."""
