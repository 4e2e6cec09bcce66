"""What people call the columns of an activity table, in the languages that we know."""

import re
from functools import lru_cache
from typing import NamedTuple

from levelot.formats._tables._cells._spans import unit_named
from levelot.formats._tables._cells._typed import folded, key, plain, word_set

# Within a field, a later line gives way to an earlier one. Spaces and punctuation in a header do not count.
_HEADERS = {
    "id": (
        "id activityid taskid taskcode activitycode actid jobid idtask idactivity",
        "code codigo kode kod codice identifier identificador kennung код 编号 編號 代号 代號 代码 工作代号",
        "uid uniqueid key ref no nr num number numero nummer n sno srno slno sn serial stt lp номер 序号 "
        "番号 번호",
    ),
    "label": (
        "activity activities task tasks job jobs act ac actividad actividades tarea tareas atividade "
        "atividades tarefa tarefas tache taches activite activites vorgang aufgabe aktivitat tatigkeit "
        "attivita taak activiteit zadanie czynnosc aktivitas kegiatan pekerjaan faaliyet aktivite gorev "
        "aktivitet задача работа операция 作業 作业 任务 任務 活动 活動 工作 工序 タスク 작업 활동 "
        "النشاط",
        "node item operation step label workpackage",
    ),
    "name": (
        "name nombre nome nom naam nazwa nama navn namn vorgangsname taaknaam название наименование 名称 "
        "名稱 任务名称 任務名稱 工作名称 作業名稱 作業名 活动名称 タスク名 작업이름 작업명",
        "title description desc descripcion descricao descrizione designation libelle bezeichnung "
        "beschreibung omschrijving opis uraian описание",
    ),
    "duration": (
        "duration durations dur du duracion duraciones duracao duree dauer durata duur durasi sure "
        "varighet varaktighet kesto czastrwania длительность продолжительность 工期 持续时间 持續時間 "
        "期間 所要日数 기간 المدة targetdrtnhrcnt",
        "time tiempo tempo temps zeit czas waktu length periods te t d 时间 時間 日数 天数",
        "estimate remainingduration remaindrtnhrcnt atcompletionduration",
    ),
    "unit": ("unit units durationunit durationunits timeunit uom unidad unidade unite einheit",),
    "predecessors": (
        "predecessordetails preddetails",
        "predecessors predecessor pred preds pre pr prec dependencies dependency depends dep deps after "
        "preceding precededby follows requires blockedby previous vorganger voorgangers "
        "voorafgaandetaken poprzedniki pendahulu oncul onculler anteriores предшественники 前置作業 "
        "前置作业 前置任务 前置任務 前置活动 紧前工作 紧前工序 紧前活动 先行作業 先行タスク 선행작업",
    ),
    "successors": (
        "successordetails succdetails",
        "successors successor succ succs next followedby blocks dependents sucesores sucesoras "
        "sucessoras successeurs successori nachfolger opvolgers последователи 后续任务 後續作業 紧后工作 "
        "後続タスク",
    ),
    "link_type": (
        "linktype relation relationtype relationship relationshiptype reltype dependencytype predtype "
        "predecessortype logic relacion tiporelacion anordnungsbeziehung 關係型式 關係 关系 关系类型 "
        "逻辑关系",
    ),
    "lag": (
        "lag lags laghrcnt leadlag laglead desfase retardo decalage zeitabstand latencia 延时 延遲 时距",
    ),
    "start": (
        "start begin starts inicio comienzo debut anfang beginn inizio mulai baslangic начало 开始 開始 "
        "开始时间 開始時間 开始日期 開始日 시작 startdatum",
    ),
    "finish": (
        "finish end ends fin termino fim ende fine einde selesai bitis окончание 完成 结束 結束 完成时间 "
        "结束时间 结束日期 終了 終了日 완료 enddatum",
        "due",
    ),
    "resources": (
        "resources resource resourcenames resourcelist rsrcid res demand resourcedemand resourcedemands "
        "resourcetype resourceusage resourceassignments assignedresources crew crews trade trades "
        "equipment labour labor assigned assignee recursos recurso ressources ressource ressourcen "
        "ressourcennamen risorse resourcenamen zasoby ресурсы названияресурсов 资源 資源 资源名称 "
        "資源名稱 リソース名",
    ),
    "materials": ("materials material materiales materiais materiaux materiali материалы 材料",),
    "quantity": (
        "quantity qty amount count crewsize resourcequantity resourceqty resourceunits resourceamount "
        "resourcecount cantidad quantidade quantite menge anzahl количество 数量 數量",
    ),
    "wbs": (
        "outlinenumber",
        "wbs wbscode edt eap psp pspcode сдр",
    ),
    "level": (
        "outlinelevel gliederungsebene niveldeesquema niveauhierarchique",
        "level wbslevel",
    ),
    "wbs_path": ("wbspath", "wbsname"),
    "parent": ("parent",),
    "summary": ("summary issummary sammelvorgang resumen",),
    "milestone": ("milestone ismilestone meilenstein hito jalon marco",),
    "active": ("active aktiv activo actif ativo",),
    "type": ("type tipo typ",),
    "constraint": ("constraint constrainttype primaryconstraint cstrtype",),
    "constraint_date": ("constraintdate primaryconstraintdate cstrdate",),
    "second_constraint": ("secondaryconstraint cstrtype2",),
    "second_constraint_date": ("secondaryconstraintdate cstrdate2",),
    "calendar": ("calendar clndrid kalender calendario calendrier календарь 日历",),
    "waits_for_calendar": ("waitsforcalendar",),
    "exact_hours": ("exacthours",),
    "own_latest_finish": ("ownlatestfinish",),
    "due_period": ("dueperiod",),
    "likely_duration": ("likelyduration",),
    "priority": ("priority levelingpriority levellingpriority prioritytype prioritat prioridad priorite",),
    "percent_complete": (),
    "status": ("status statuscode state estado statut stato situacao статус 状态 狀態",),
    "actual_start": (
        "actualstart actualbegin actstart startactual started aktuelleranfang istanfang istbeginn "
        "comienzoreal inicioreal debutreel inizioeffettivo фактическоеначало 实际开始 实际开始时间 實際開始",
    ),
    "actual_finish": (
        "actualfinish actualend actfinish actend finishactual endactual actualcompletion aktuellesende "
        "istende finreal terminoreal finreelle fineeffettiva фактическоеокончание 实际完成 实际完成时间 "
        "實際完成",
    ),
    "data_date": ("datadate statusdate",),
    "loads": ("assignments",),
    "allocation": (),
    "earliest_start": ("earlieststart earliestbegin notbefore startnoearlierthan",),
    "latest_finish": ("latestfinish finishby finishnolaterthan deadline",),
    "split_cost": ("splitcost splittingcost",),
    "delay_cost": ("delaycost",),
    "direct_cost": ("directcost",),
    "modes": ("modes",),
    "duration_range": ("durationrange",),
    "splittable": ("splittable cansplit split interruptible preemptive",),
    "max_splits": ("maxsplits",),
    "min_segment": ("minsegment",),
    "optimistic": ("optimistic optimista otimista optimiste optimistisch bestcase",),
    "likely": ("mostlikely likely mostprobable masprobable probable maisprovavel",),
    "pessimistic": ("pessimistic pesimista pessimista pessimiste pessimistisch worstcase",),
    "from_node": ("fromnode startnode tail tailevent inode startevent",),
    "to_node": ("tonode endnode head headevent jnode endevent finishnode",),
}
FIELDS = tuple(_HEADERS)
_EXACT = {
    key(word): (name, rank)
    for name, lines in _HEADERS.items()
    for rank, line in enumerate(lines)
    for word in line.split()
}

# A header means the same without these words. The second kind makes it a second choice.
_OF_AN_ACTIVITY = word_set(_HEADERS["label"][0]) | {"задачи", "работы"}
FILLER = _OF_AN_ACTIVITY | word_set(
    "s of the in on to de del la los las da do dos des di en em der immediate immediately direct list id "
    "ids name names nombres noms nomes nomi date fecha data datum required requirement requirements "
    "needed needs planned original scheduled estimated est expected normal inmediata inmediatas "
    "continued"
)
_SECOND_CHOICE = word_set("baseline bl realistic mean average avg base target time total")
# These go by the whole header, without its spaces and signs.
_PATTERNS = (
    (
        "percent_complete",
        re.compile(
            r"(activity|task|duration|physical|phys|work|units)?(?:percent(?:age)?|pct)?(?:of)?"
            r"(?:completed?|completion|progress|done|finished|abgeschlossen|fortschritt|completad[oa]|"
            r"(?:de)?avance|progreso|progresso|concluid[oa]|acheve|avancement|completamento|voltooid|"
            r"завершения|完成百分比|完成率|进度|進捗率|達成率)(?:percent(?:age)?|pct)?"
        ),
    ),
    ("allocation", re.compile(r"(resource)?(?:percent)?allocation(?:percent)?")),
)
_STEMS = {
    "optimistic": re.compile(r"^(?:optimistic|bestcase|min|minimum)dur|^dur.*(?:optimistic|min|minimum)$"),
    "pessimistic": re.compile(
        r"^(?:pessimistic|worstcase|max|maximum)dur|^dur.*(?:pessimistic|max|maximum)$"
    ),
    "lag": re.compile(r"(?:pred|depend|link|relation|time).*lag"),
    "predecessors": re.compile(r"prede[cs]|preced|depend|prereq|antece|anterior|前置|[紧緊]前|先行|предш"),
    "successors": re.compile(r"succ?ess?or|紧后|緊後"),
    "duration": re.compile(r"^(?!.*(?:crash|min|max|actual|var|cost|type|std|imist)).*(?:dura[tcs]|工期)"),
}


class Meaning(NamedTuple):
    """Of two columns with the same field, the one with the lower rank holds it."""

    field: str
    rank: int


def words(title: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z0-9])", " ", plain(title))
    return re.findall(r"[^\W_]+", folded(spaced))


@lru_cache(maxsize=4096)
def meaning(title: str) -> Meaning | None:
    if len(title) > 80 or re.match(r"\s*(resource|material|uses)\s*:\s*\S", title, re.IGNORECASE):
        return None
    if re.match(r"(#|n|num|no)\W*_?(of\W*)?(succ|pred)", title, re.IGNORECASE):
        return None
    if title.strip() in ("#", "№"):
        return Meaning("id", 2)
    outside = re.sub(r"[(\[][^)\]]*[)\]]", " ", plain(title))
    for name, pattern in _PATTERNS:
        if whole := pattern.fullmatch(key(outside)):
            return Meaning(name, int(bool(whole[1])))
    if re.fullmatch(r"(start|finish|end)(date)?actual", key(title)):
        return Meaning("actual_start" if key(title)[0] == "s" else "actual_finish", 0)
    if key(outside) in _EXACT and "%" not in title:
        return Meaning(*_EXACT[key(outside)])
    found = words(outside)
    if (named := _without_filler(found)) and "%" not in title:
        return named
    for name, stem in _STEMS.items():
        if stem.search(key(outside)):
            return Meaning(name, 20)
    timed = [word for word in found if word not in FILLER and word not in ("work", "working", "no", "number")]
    if len(timed) != 1 or len(timed[0]) < 2 or not (unit := unit_named(timed[0])):
        return None
    # "Week" more often tells when, and "Weeks" how long.
    return Meaning("duration", 15 + (timed[0] == unit))


def _without_filler(found: list[str]) -> Meaning | None:
    if {"id", "name"} & set(found) and all(word in FILLER for word in found):
        about_activity = set(found) & _OF_AN_ACTIVITY
        return Meaning("id" if "id" in found else "name", 0) if about_activity else None
    kept = [word for word in found if word not in FILLER]
    numbered = [word for word in kept if not word.isdigit()]
    no_unit = [word for word in numbered if not unit_named(word) or word == found[0] == "min"]
    bare = [word for word in no_unit if word not in _SECOND_CHOICE]
    for penalty, choice in ((0, kept), (0, numbered), (0, no_unit), (5, bare)):
        # "D1" and "T2" are more likely resources than durations.
        if (named := _EXACT.get("".join(choice))) and (len("".join(choice)) > 2 or choice == kept):
            return Meaning(named[0], named[1] + penalty)
    return None


def is_remaining_duration(title: str) -> bool:
    return bool(
        re.match(r"rem(ain(ing)?)?(dur|drtn|days)|restdauer|verbleibendedauer|dur\w+restante", key(title))
    )
