"""What P6 XML calls the tables, fields and codes of XER. Of several elements, the first filled counts."""

_PRICES = {"cost_per_qty": "PricePerUnit"} | {f"cost_per_qty{n}": f"PricePerUnit{n}" for n in range(2, 6)}
_LIMIT = {"start_date": "EffectiveDate", "max_qty_per_hr": "MaxUnitsPerTime"}

# For each table: where its elements are, below the root or below a project, and its fields' elements.
TABLES: dict[str, tuple[str, dict[str, str]]] = {
    "PROJECT": (
        "Project",
        {
            "proj_id": "ObjectId",
            "proj_short_name": "Id",
            "clndr_id": "ActivityDefaultCalendarObjectId",
            "plan_start_date": "PlannedStartDate",
            "plan_end_date": "MustFinishByDate",
            "last_recalc_date": "DataDate",
        },
    ),
    "PROJWBS": (
        "WBS",
        {
            "wbs_id": "ObjectId",
            "parent_wbs_id": "ParentObjectId",
            "wbs_short_name": "Code",
            "wbs_name": "Name",
        },
    ),
    "SCHEDOPTIONS": (
        "ScheduleOptions",
        {
            "sched_calendar_on_relationship_lag": "RelationshipLagCalendar",
            "sched_retained_logic": "OutOfSequenceScheduleType",
            "sched_progress_override": "OutOfSequenceScheduleType",
            "sched_lag_early_start_flag": "StartToStartLagCalculationType",
            "sched_outer_depend_type": "IgnoreOtherProjectRelationships",
            "sched_open_critical_flag": "MakeOpenEndedActivitiesCritical",
            "sched_use_expect_end_flag": "UseExpectedFinishDates",
            "sched_use_project_end_date_for_float": "CalculateFloatBasedOnFinishDate",
            "level_all_rsrc_flag": "LevelAllResources",
            "level_within_float_flag": "LevelWithinFloat",
            "level_float_thrs_cnt": "MinFloatToPreserve",
            "level_over_alloc_pct": "OverAllocationPercentage",
        },
    ),
    "CALENDAR": (
        "Calendar",
        {
            "clndr_id": "ObjectId",
            "clndr_name": "Name",
            "base_clndr_id": "BaseCalendarObjectId",
            "default_flag": "IsDefault",
        },
    ),
    "RSRC": (
        "Resource",
        {
            "rsrc_id": "ObjectId",
            "rsrc_short_name": "Id",
            "rsrc_name": "Name",
            "rsrc_type": "ResourceType",
            "clndr_id": "CalendarObjectId",
            "unit_id": "UnitOfMeasureObjectId",
        },
    ),
    "UMEASURE": (
        "UnitOfMeasure",
        {"unit_id": "ObjectId", "unit_abbrev": "Abbreviation", "unit_name": "Name"},
    ),
    "RSRCRATE": (
        "ResourceRate",
        {"rsrc_id": "ResourceObjectId", "shift_period_id": "ShiftPeriodObjectId", **_LIMIT, **_PRICES},
    ),
    "ROLES": ("Role", {"role_id": "ObjectId", "role_short_name": "Id", "role_name": "Name"}),
    "ROLERATE": ("RoleRate RoleRateNew", {"role_id": "RoleObjectId", **_LIMIT}),
    "ROLELIMIT": ("RoleLimit", {"role_id": "RoleObjectId", **_LIMIT}),
    "SHIFTPER": (
        "Shift/ShiftPeriod ShiftPeriod",
        {"shift_period_id": "ObjectId", "shift_start_hr_num": "StartHour"},
    ),
    "RSRCCURVDATA": (
        "ResourceCurve",
        {"curv_id": "ObjectId", **{f"pct_usage_{n}": f"Values/Value{5 * n}" for n in range(21)}},
    ),
    "PROJCOST": ("ActivityExpense", {"task_id": "ActivityObjectId"}),
    "TASK": (
        "Activity",
        {
            "task_id": "ObjectId",
            "task_code": "Id",
            "task_name": "Name",
            "task_type": "Type",
            "status_code": "Status",
            "wbs_id": "WBSObjectId",
            "clndr_id": "CalendarObjectId",
            "priority_type": "LevelingPriority",
            "target_drtn_hr_cnt": "PlannedDuration",
            "remain_drtn_hr_cnt": "RemainingDuration",
            "remain_work_qty": "RemainingLaborUnits",
            "remain_equip_qty": "RemainingNonLaborUnits",
            "target_start_date": "PlannedStartDate StartDate",
            "target_end_date": "PlannedFinishDate FinishDate",
            "early_start_date": "EarlyStartDate",
            "early_end_date": "EarlyFinishDate",
            "restart_date": "RemainingEarlyStartDate",
            "reend_date": "RemainingEarlyFinishDate",
            "late_end_date": "LateFinishDate RemainingLateFinishDate",
            "act_start_date": "ActualStartDate",
            "act_end_date": "ActualFinishDate",
            "suspend_date": "SuspendDate",
            "resume_date": "ResumeDate",
            "expect_end_date": "ExpectedFinishDate",
            "external_early_start_date": "ExternalEarlyStartDate",
            "external_late_end_date": "ExternalLateFinishDate",
            "cstr_type": "PrimaryConstraintType",
            "cstr_date": "PrimaryConstraintDate",
            "cstr_type2": "SecondaryConstraintType",
            "cstr_date2": "SecondaryConstraintDate",
        },
    ),
    "TASKPRED": (
        "Relationship",
        {
            "task_id": "SuccessorActivityObjectId",
            "pred_task_id": "PredecessorActivityObjectId",
            "pred_type": "Type",
            "lag_hr_cnt": "Lag",
        },
    ),
    "TASKRSRC": (
        "ResourceAssignment",
        {
            "task_id": "ActivityObjectId",
            "rsrc_id": "ResourceObjectId",
            "role_id": "RoleObjectId",
            "target_qty": "PlannedUnits",
            "target_qty_per_hr": "PlannedUnitsPerTime",
            "target_lag_drtn_hr_cnt": "PlannedLag",
            "target_cost": "PlannedCost",
            "target_crv": "PlannedCurve",
            "remain_qty": "RemainingUnits",
            "remain_qty_per_hr": "RemainingUnitsPerTime",
            "relag_drtn_hr_cnt": "RemainingLag",
            "remain_crv": "RemainingCurve",
            "curv_id": "ResourceCurveObjectId",
            "restart_date": "RemainingStartDate",
            "reend_date": "RemainingFinishDate",
            "act_end_date": "ActualFinishDate",
            "rollup_dates_flag": "DrivingActivityDatesFlag",
            "rate_type": "RateType",
            "cost_qty_link_flag": "IsCostUnitsLinked",
            "cost_per_qty_source_type": "RateSource",
        },
    ),
}

_FLAG = {"1": "Y", "true": "Y", "0": "N", "false": "N"}
_CONSTRAINTS = {
    "Start On": "CS_MSO",
    "Start On or After": "CS_MSOA",
    "Start On or Before": "CS_MSOB",
    "Mandatory Start": "CS_MANDSTART",
    "Finish On": "CS_MEO",
    "Finish On or After": "CS_MEOA",
    "Finish On or Before": "CS_MEOB",
    "Mandatory Finish": "CS_MANDFIN",
    "As Late As Possible": "CS_ALAP",
}

# For each field that holds a code: the code for each of the XML's words.
CODES: dict[str, dict[str, str]] = {
    **{
        name: _FLAG
        for _, fields in TABLES.values()
        for name in fields
        if name.endswith(("_flag", "_for_float"))
    },
    "cstr_type": _CONSTRAINTS,
    "cstr_type2": _CONSTRAINTS,
    "task_type": {
        "Resource Dependent": "TT_Rsrc",
        "Level of Effort": "TT_LOE",
        "WBS Summary": "TT_WBS",
        "Start Milestone": "TT_Mile",
        "Finish Milestone": "TT_FinMile",
    },
    "status_code": {"Completed": "TK_Complete"},
    "priority_type": {word: f"PT_{word}" for word in ("Top", "High", "Normal", "Low", "Lowest")},
    "pred_type": {
        "Finish to Start": "PR_FS",
        "Start to Start": "PR_SS",
        "Finish to Finish": "PR_FF",
        "Start to Finish": "PR_SF",
    },
    "rsrc_type": {"Material": "RT_Mat", "Nonlabor": "RT_Equip"},
    "rate_type": {"Price / Unit": "COST_PER_QTY"}
    | {f"Price / Unit {n}": f"COST_PER_QTY{n}" for n in range(2, 6)},
    "cost_per_qty_source_type": {"Override": "ST_Custom"},
    "sched_calendar_on_relationship_lag": {
        "Successor Activity Calendar": "rcal_Successor",
        "Project Default Calendar": "rcal_ProjDefault",
        "24 Hour Calendar": "rcal_24Hour",
    },
    "sched_retained_logic": {"Progress Override": "N", "Actual Dates": "N"},
    "sched_progress_override": {"Actual Dates": "N"},
    "sched_outer_depend_type": {"1": "SD_None", "true": "SD_None"},
}
