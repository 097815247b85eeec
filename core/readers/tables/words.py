"""What the words of a column's name say, in the languages that logs are most often kept in.

Each list holds stems, with no case or accents. A stem matches the start of a word; after `*` it
may also be inside one, as in a compound. A final `.` ends the word, a final `$` ends the name, and
`_` is a space.
"""

import re
from typing import TypeAlias

from .cells import LONGEST, spelled, unaccented

Words: TypeAlias = re.Pattern[str]

_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|(?<=[^\W\d])(?=\d)")
_GLUED = re.compile(
    r"(date|datum|time|zeit|tijd|^(?:malfunction|failure|fault|outage|repair|work|down|actual)"
    r"|^(?:fecha|data|hora|heure|tempo|tiempo|fim)(?=\w{3})|^fine?(?=de|arret|ferm|inter|par|rep)"
    r"|(?<=\w{3})(?:von|bis|van|tot|id|nr|num|number|nummer|name|type|typ|code|status|hours|hrs|mins)\b)"
)
_DATE_OF = re.compile(r"^(date|data|fecha|hora|heure|tempo|tiempo)d[eaio]")


def words_of(name: str) -> str:
    """Spell a name as words. Those that were run together are also given apart, after a bar."""
    words = spelled(_CAMEL.sub(" ", unaccented(name[:LONGEST].replace("\u0131", "i"))))
    apart = _GLUED.sub(r" \1 ", words)
    forms = words, apart, _DATE_OF.sub(r"\1 ", words)
    return " | ".join(" ".join(form.split()) for form in dict.fromkeys(forms)) + " |"


def stems(text: str) -> Words:
    """Compile a list of stems."""

    def pattern(stem: str) -> str:
        start = "" if stem[0] == "*" else r"\b"
        return start + spelled(stem) + {".": r"\b", "$": r" \|"}.get(stem[-1], "")

    return re.compile("|".join(map(pattern, text.split())))


# Kinds of value.
DATE = stems("""*date dt. dtm dat. *datum data. fecha *dato. day. tag. jour. dia. giorno dag. when
    timestamp ts. *zeitpunkt *tijdstip moment ausvn ausbs qmdat erdat tarih дата *日 *일자 *날짜""")
CLOCK = stems("""uhr heure. hora. ora. orario hour. clock *tijdstip auztv auztb mzeit godzina saat.
    klo. *時刻 *시각""")
TIME = stems("*time *zeit *tijd temps tiempo tempo tid. czas cas. время *时间 *時間 *시간")
YEAR = stems("year. yr. yyyy *jahr. annee. an. ano. anno. *jaar. rok. год. *년 *연도 *年")
MONTH = stems("month. mo. mm. *monat. mois. mes. mese. *maand. miesiac месяц *월 *月")
DAY_OF_MONTH = stems("day. dd. tag. jour. dia. giorno. dag. dzien день. 일. 日.")
DURATION = stems("""*duration dur. *dauer duree duracion duracao durata *duur. elapsed length ttr.
    mttr lost. loss perdid perdu eauszt trwania длительн продолжительн varighet sure. *时长""")
AGE = stems("age. alter. edad idade eta. leeftijd life lebens vie. vida vita levens ttf. tbf.")
IDENTIFIER = stems("""id. no. nr. num *nummer n. nbr code cod. codigo codice tag. ref. key. kod
    *kennung номер *番号 *编号 *번호""")
NAME = stems("name nom. nombre. nome. naam *bezeichnung designation nazwa sigla")
COUNT = stems("count. freq qty quantity weight anzahl cantidad quantidade aantal")

# The steps of an outage.
FAILURE = stems("""fail *failure *fault break *down. downtime outage trip incident prob. problem
    malfunc defect defek occur offline off_line out_of_serv out_of_order out_of_action
    out_of_use out_service oos. unavail alarm error crash stoppage interrup event ausvn auztv
    *ausfall ausgefallen *storung *stoerung stor. *stillstand schaden *fehler aufgetreten
    auftreten ausser_betrieb ausserbetrieb panne defaill arret hors_serv indispo immobilis
    inmoviliz survenu averia falla fallo parada parado. muerto. morto. paro. paragem
    fuera_de_serv ocurr ocorr incidencia falha avaria quebra defeito fora_de_serv fora_de_oper
    guast fermo fermat fuori_serv rottura *storing *uitval uitgevallen *stilstand buiten_bedr
    buiten_dienst buiten_gebr awari usterk przestoj poruch ariza durus haveri fel. feil fejl
    vika broke trouble отказ поломк просто авари *故障 *停机 *停止 *発生 *发生 *고장 *발생""")
STOP = stems("stop. stopped stopp. gestop arret. parada. paro. fermo. fermata.")
START = stems("""*start *begin began begun from$ since. onset *anfang von$ ab$ begonnen debut depuis
    du$ inici comienzo desde inizi dal$ dalle$ aanvang van$ vanaf poczat rozpocz od$ zacatek baslang
    начал *开始 *開始 *시작""")
END = stems("""end. ended ending *finish to$ until till. *ende. beendet bis$ fin. final jusqu au$
    hasta fim. termino ate$ fine. al$ alle$ eind *einde. beeindig tot$ koniec zakoncz konec bitis
    slut окончан конец *结束 *終了 *종료""")
BACK = stems("""restor return back. in_service up$ up_date. up_time. up_at. up_again restitu online
    on_line recover restart resum rts. running operational ausbs auztb *wieder in_betrieb remise
    en_service retour redemarr reprise retabli restablec restabelec reanud reinici puesta_en
    en_servicio arranque vuelta retorno retomad normaliz religa volta ripristin riavvi ripart
    ripresa rientro rimessa in_servizio hervat weer. in_bedrijf terug przywroc reset alarm_off
    fault_off error_off voltou восстановл *恢复 *復旧 *복구""")
MENDED = stems("""fix repaired resol solved cleared mended rectif behob *behebung repariert gelost
    instandgesetzt beseitig *entstor repare. reparee depanne. reparad resuel soluc consertad riparat
    risol hersteld opgelost verholpen gerepareerd usuniec устранен *修复""")
COMPLETED = stems("""complet compl. done. ready released *erledig *fertig termine acheve terminad
    conclu liberac liberad entrega gereed klaar afgerond voltooid *完了 *完成 *완료""")
CLOSED = stems("""clos *geschlossen *abschluss clotur ferme. fermeture cierre cerrad fechament
    fechado fechada. encerr chius *gesloten afgemeld afmeld sluit zamkn закрыт""")
REPORTED = stems("""report notif request raised call open issue discover received qmdat mzeit *meld
    eingang eroffn signal declar demande ouvert appel constat aviso solicit apertur abert chamad
    segnal richiest chiamat geopend aanvraag zglosz detec rilev заявк""")
CREATED = stems("""creat creac cree entered entry logged record regist erdat erstell angelegt anlege
    erfass saisi enregistr alta. criac criad cadastr emiss inseri aangemaakt aanmaak invoer""")
WORK = stems("""*repair work. job. maint service wrench interven *repar *instandsetz *arbeit depann
    travaux trabajo manten atenc manuten conserto atendim trabalho ripara lavor *herstel werk
    onderhoud napraw oprav realis realiz ejecu esecuz execu uitvoering ремонт *维修 *修理 *수리""")
ARRIVAL = stems("""arriv on_site onsite attend respon ankunft eintreff llegada chegada aankomst
    prise_en_charge presa_in_carico""")
ACTUAL = stems("act. actual actstart ist. reel. real. effett effecti efetiv werkelijk")
FORESEEN = stems("""due. target plan. plann planif planej planead pianif sched estim est. expect
    forecast deadline promis required sla. eta. etr. budget standard soll *termin. geplant planstart
    planende *fallig *faellig *frist geschatz geschaetz voraussicht vorgabe prevu previs echeance
    limit souhait venc prazo program objetivo scaden stima gepland verwacht geschat streef verval
    uiterlijk by$ projected anticip allow desired requested_comp requested_end requested_fin
    requested_start *wunsch plandauer planzeit plandatum theoriq teoric presunt compromiso
    butoir""")
NOT_A_STEP = stems("""modif updat chang edit last. next. prev. previous install purchas acqui
    warrant manufact built commission invoic export print extract sync approv acknowl assign paid.
    birth audit review inspect ordered *ander *aender aktualis letzt nachst *baujahr *kauf garant
    rechnung genehmig maj. mise_a_jour dernier prochain achat factur actualiz ultim. ultima. ultimo.
    proxim instal compra fabric atualiz alterac alterad fatur aggiorn prossim acquist fattur *wijzig
    bijgewerkt laatst volgende aanschaf shift contract""")

# Numbers that are not the length of an outage.
OTHER_AMOUNT = stems("""cost price amount labor labour man. manhour person crew tech travel wait
    respon react delay meter odo mile km. reading counter run operat uptime cycle since between at.
    value wert. valeur valor waarde level param cumul shift overtime bill *kosten *preis arbeits
    mann *warte reaktion anfahrt betriebs *zahler *laufzeit cout prix main_d attente compteur
    fonctionn coste custo mano mao_de hombre homem espera respuesta resposta horometro horimetro
    operac funcionam manodopera attesa contatore manuren arbeids *wacht draai teller worked
    engine""")

# Labels.
ASSET = stems("""*asset *equip eqp eq. equnr *machin unit. device vehicle veh. fleet_n serial sn.
    turbin wtg. node host server lift. elevator escalator pump bus. truck car. tram loco engine.
    aircraft tail. plate robot press. crane compressor generator tool. instrument rig.
    drive. disk. hdd. ssd. *maschine
    *anlage *gerat *geraet *fahrzeug *aggregat *aufzug *pumpe kennzeichen inventar *objekt serien
    betriebsmittel materiel appareil vehicul engin. ascenseur pompe immatric maquina activo. unidad
    bomba matricula placa ativo. veicul frota macchin impianto installation. instalac apparat
    apparecch attrezz veicol mezzo targa cespite matricola installatie apparaat voertuig object
    werktuig kenteken maszyn urzadz stroj zarizeni makine ekipman maskin utrustning kone. laite
    оборудован станок машин *设备 *設備 *機械 *装置 *설비 *장비""")
PLACE = stems("""line. site. plant. system location station area. depot building tplnr floc *linie
    werk. standort *platz *bereich ligne usine poste. center centre centro atelier lieu. linea
    planta sistema ubicac linha local reparto stabilimento lijn locatie vestiging""")
KIND = stems("""*type typ. kind. class categ cat. *art. *kategorie klasse nature tipo clase *soort
    rodzaj druh тип вид. *类型 *区分 *種別 *구분 *유형""")
MAKE = stems("""model make. brand manufact group family fleet$ hersteller *gruppe marque fabric
    famil marca grupo gruppo merk. groep costruttore""")
REASON = stems("""reason cause *grund. *ursache motif raison motiv causa reden. *oorzaak przyczyn
    причин *原因 *원인""")
STATE = stems("""*status stat. state. condition *zustand statut etat. estado estatus situac stato.
    toestand stan. статус состояни *状态 *状態 *상태""")
ORDER = stems("""order wo. wonum work job. ticket notif request case. activity task pm. pmcm row
    index seq *auftrag aufnr qmnum *meldung ordre ot. bon. demande orden aviso ordem os. chamado
    ordine odl. *werkbon *werkorder *melding""")
ASIDE = stems("""tech. technici techniker technicus mechanic engineer fitter operator user by$ who.
    person employee crew team assign owner respons vendor supplier contractor customer driver prior
    sever urgen critic impact shift desc text comment note remark summary detail message title
    action remed solution symptom component part. parts. mode. detect found. source origin dept
    department trade craft weekday currency measure uom. monteur bearbeiter *melder mitarbeiter
    verantwort *schicht *beschreib *text. bemerk kommentar massnahme *bauteil *abteilung dringlich
    intervenant operateur demandeur equipe. libelle observ organe piece tecnic mecanic operad
    operari turno coment accion pieza repuesto acao peca manutentor operatore azione ricambio ploeg
    *omschrijv opmerk actie onderdeel afdeling uitvoerder""")
