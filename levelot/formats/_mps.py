"""The exact method's model as an MPS file, for another solver."""

from pathlib import Path

from levelot.exact._model import Model
from levelot.exact._size import require_small_enough
from levelot.formats._files import replacing
from levelot.model._errors import located
from levelot.model._narrowing import with_windows_narrowed
from levelot.model._project import Project

# Some solvers refuse long lines, even in a comment.
_LONGEST_NAME = 60


def write_project(project: Project, path: Path) -> list[str]:
    """Free MPS. Its minimum is the project's least total cost, in the project's own money."""
    project = with_windows_narrowed(project)
    with located(path):
        require_small_enough(project)
    model = Model(project, rounding=False)
    model.minimise(dict(model.cost.items()) | {model.one: model.cost.constant})
    with replacing(path) as scratch:
        model.problem.writeMPS(str(scratch))
        sense, _, rest = scratch.read_text("ascii").partition("\n")
        scratch.write_text("\n".join([sense, *(f"* {line}" for line in _key(project, model)), rest]), "ascii")
    return []


def _key(project: Project, model: Model) -> list[str]:
    """Which item each variable's prefix stands for."""
    lines = [f"The levelot model of {_quoted(project.name)}, over {project.horizon} periods."]
    for place, (activity, window) in enumerate(zip(project.activities, project.cpm.windows, strict=True)):
        lines.append(f"a{place}: activity {_quoted(activity.id)}, early start {window.es}")
    for place, crew in enumerate(model.crews):
        lines.append(f"r{place}: resource {_quoted(crew.resource.id)}, in units of {crew.scale.unit:.13g}")
    for supply in model.supplies:
        lines.append(
            f"{supply.name}: material {_quoted(supply.material.id)}, in units of {supply.scale.unit:.13g}"
        )
    return lines


def _quoted(name: str) -> str:
    return ascii(name)[:_LONGEST_NAME]
