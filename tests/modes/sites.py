"""Small projects with modes, whose best plans can be worked out by hand."""

from levelot import Activity, Material, Mode, Project, Resource


def crashable(**keys):
    """A and then B take 9 periods. A period is bought off A for 30, and off B for 10 and then 90."""
    return Project(
        [
            Activity("A", 4, direct_cost=100, modes=[Mode(3, direct_cost=130), Mode(2, direct_cost=160)]),
            Activity("B", 5, predecessors=["A"], modes=[Mode(4, direct_cost=10), Mode(3, direct_cost=100)]),
        ],
        **keys,
    )


def uneven(**keys):
    """With a crew of 2 on B too, the two follow each other with no change of crew."""
    return Project(
        [
            Activity("A", 2, uses={"Crew": 2}, splittable=False),
            Activity("B", 2, uses={"Crew": 4, "Steel": 6}, modes=[Mode(4, uses={"Crew": 2, "Steel": 3})]),
            Activity("Z", 6),
        ],
        resources=[Resource("Crew", acquire_cost=10, release_cost=10, use_cost=3, idle_cost=3)],
        materials=[Material("Steel", unit_cost=1)],
        release_at_end=True,
        **keys,
    )
