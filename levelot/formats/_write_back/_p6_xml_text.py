"""P6 XML, edited under the names of XER's tables and fields."""

from collections.abc import Mapping
from xml.etree.ElementTree import Element

from levelot.formats._marks import datetime_of
from levelot.formats._schedule._parts import DatedSchedule
from levelot.formats._schedule._work_time import Moment
from levelot.formats._source import Source
from levelot.formats._write_back._xml_text import XmlText
from levelot.formats._xer import p6_schedule
from levelot.formats._xer._p6_xml_fields import CODES, TABLES

# By table: its element, and the paths to the elements that may hold one. A new one goes in the first.
_PLACES = {
    "TASK": ("Activity", ("Project", ".")),
    # A new row's key must differ from those of the baselines too.
    "TASKPRED": ("Relationship", ("Project", ".", "BaselineProject")),
    "TASKRSRC": ("ResourceAssignment", ("Project", ".", "BaselineProject")),
    "RSRC": ("Resource", (".",)),
    "SCHEDOPTIONS": ("ScheduleOptions", ("Project",)),
    "UDFTYPE": ("UDFType", (".",)),
    "UDFVALUE": ("UDF", ("Project/Activity",)),
}
_DATES = {
    "start_date": "StartDate",
    "end_date": "FinishDate",
    "target_start_date": "PlannedStartDate",
    "target_end_date": "PlannedFinishDate",
}


def _as_read(table: str) -> dict[str, str]:
    return {name: tags.split()[0] for name, tags in TABLES[table][1].items()}


# By element: its fields. One that starts with two dots is a field of the element above. XER has no totals.
_FIELDS = {
    "Activity": _as_read("TASK")
    | _DATES
    | {
        "proj_id": "..ObjectId",
        "target_work_qty": "PlannedLaborUnits",
        "target_equip_qty": "PlannedNonLaborUnits",
        "total_work_qty": "AtCompletionLaborUnits",
        "total_equip_qty": "AtCompletionNonLaborUnits",
        "total_drtn_hr_cnt": "AtCompletionDuration",
    },
    "Relationship": _as_read("TASKPRED")
    | {
        "task_pred_id": "ObjectId",
        "pred_proj_id": "PredecessorProjectObjectId",
        "proj_id": "SuccessorProjectObjectId",
    },
    "ResourceAssignment": _as_read("TASKRSRC")
    | _DATES
    | {
        "taskrsrc_id": "ObjectId",
        "proj_id": "ProjectObjectId",
        "rsrc_type": "ResourceType",
        "target_drtn_hr_cnt": "PlannedDuration",
        "remain_drtn_hr_cnt": "RemainingDuration",
        "remain_cost": "RemainingCost",
        "total_qty": "AtCompletionUnits",
        "total_cost": "AtCompletionCost",
    },
    "Resource": _as_read("RSRC"),
    "ScheduleOptions": _as_read("SCHEDOPTIONS") | {"proj_id": "..ObjectId"},
    "Project": _as_read("SCHEDOPTIONS") | {"proj_id": "ObjectId"},
    "UDFType": {
        "logical_data_type": "DataType",
        "super_flag": "IsSecureCode",
        "udf_type_id": "ObjectId",
        "table_name": "SubjectArea",
        "udf_type_label": "Title",
    },
    "UDF": {"udf_type_id": "TypeObjectId", "udf_text": "TextValue", "fk_id": "..ObjectId"},
}
# By field: the code for each of the XML's words.
_CODES = CODES | {
    "task_type": CODES["task_type"] | {"Task Dependent": "TT_Task"},
    "rsrc_type": CODES["rsrc_type"] | {"Labor": "RT_Labor", "Nonlabor": "RT_Equip"},
    "cost_per_qty_source_type": {"Resource": "ST_Rsrc"},
    "logical_data_type": {"Text": "FT_TEXT"},
    "super_flag": {"0": "N"},
    "table_name": {"Activity": "TASK"},
}
# By the element to add: those of its siblings that have to follow it.
_LATER = {
    "UDFType": """
        Location UDFCode ExpenseCategory NotebookTopic WBSCategory FundingSource ThresholdParameter OBS
        ShiftPeriod Shift Calendar ProjectCodeType ProjectCode ResourceCodeType ResourceCode RoleCodeType
        RoleCode ResourceCurve Role RoleRate Resource ResourceRate ActivityCodeType ActivityCode EPS Project
    """.split(),  # noqa: SIM905
    "Relationship": """
        ActivityPeriodActual ProjectIssue ResourceAssignmentPeriodActual Document ProjectDocument
        ScheduleOptions Risk ActivityRisk RiskImpact RiskResponsePlan
    """.split(),  # noqa: SIM905
    "UDF": ["Spread"],
}
_LATER["ResourceAssignment"] = [
    "ActivityExpense",
    "ActivityNote",
    "ActivityStep",
    "Relationship",
    *_LATER["Relationship"],
]


def _comes_after(_parent: str, field: str, other: str) -> bool:
    """An activity's own fields are in alphabetical order, before its codes and user fields."""
    return field in _LATER[other] if other in _LATER else field in ("Code", "UDF", "Spread") or field > other


def _word(name: str, code: str) -> str:
    return next((word for word, other in _CODES.get(name, {}).items() if other == code), code)


class P6XmlRow:
    def __init__(self, text: XmlText, parent: Element, element: Element) -> None:
        self._text, self._parent, self._element, self._fields = text, parent, element, _FIELDS[element.tag]

    def __getitem__(self, name: str) -> str:
        field, element = self._fields.get(name, ""), self._element
        if field.startswith(".."):
            field, element = field[2:], self._parent
        value = (element.findtext(field) or "").strip() if field else ""
        return next(
            (code for word, code in _CODES.get(name, {}).items() if word.lower() == value.lower()), value
        )

    def __setitem__(self, name: str, value: str) -> None:
        if value != self[name]:
            self._text.put(self._element, self._fields[name], _word(name, value) or None)

    def set_moment(self, name: str, moment: Moment | None) -> None:
        self[name] = datetime_of(moment).isoformat(timespec="seconds") if moment else ""

    def remove(self) -> None:
        self._text.remove(self._parent, self._element)


class P6XmlText:
    decimal_mark = "."

    def __init__(self, text: XmlText) -> None:
        text.comes_after = _comes_after
        self._text = text
        self._projects = {(x.findtext("ObjectId") or "").strip(): x for x in text.root.iterfind("Project")}
        self._activities = {
            (x.findtext("ObjectId") or "").strip(): x for x in text.root.iterfind("Project/Activity")
        }

    def schedule(self, source: Source) -> DatedSchedule:
        return p6_schedule(self._text.root, source)

    def rows(self, name: str) -> list[P6XmlRow]:
        text, (tag, paths) = self._text, _PLACES[name]
        parents = (parent for path in paths for parent in text.root.iterfind(path))
        rows = [P6XmlRow(text, parent, element) for parent in parents for element in parent.findall(tag)]
        if name == "SCHEDOPTIONS":
            # Older versions keep the scheduling options in the project itself.
            rows += (P6XmlRow(text, text.root, project) for project in self._projects.values())
        return rows

    def add(self, name: str, values: Mapping[str, str]) -> P6XmlRow:
        tag, parent = _PLACES[name][0], self._text.root
        if name != "UDFTYPE":
            parent = (
                self._activities[values["fk_id"]] if name == "UDFVALUE" else self._projects[values["proj_id"]]
            )
        fields = {
            field: _word(key, values[key])
            for key, field in _FIELDS[tag].items()
            if values.get(key) and not field.startswith("..")
        }
        in_order = fields if tag == "UDF" else dict(sorted(fields.items()))
        return P6XmlRow(self._text, parent, self._text.add(parent, tag, in_order))

    def content(self, *, keep_lines: bool = False) -> bytes:
        """No error about P6 XML names a line, once it has been parsed."""
        return self._text.content()
