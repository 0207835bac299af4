"""Finds a study's file and loads it, with what it inherits."""

from pathlib import Path

from pso_core.errors import UserError
from pso_core.plugins.discovery import BUILT_IN_VARIANTS, unknown, variant_files, with_users_files
from pso_core.plugins.loading import place_of
from pso_core.problems.catalogue import built_in_functions
from pso_core.studies.checks import check_study
from pso_core.studies.documents import WORKFLOW, blame, read_record, read_yaml
from pso_core.studies.inheritance import extend, resized
from pso_core.studies.published import Number, read_published
from pso_core.studies.records import AS_PRINTED, Algorithm, Paper, Reading, Study, StudyFile
from pso_core.studies.tuned import caveats
from pso_core.wording import counted, listing, quoted

STUDY_FORMAT = 1


def study_files() -> dict[str, Path]:
    """The papers by year, then the other built-in studies, then the user's."""
    paths = (WORKFLOW / "studies").glob("*.yaml")
    built_in = {p.stem: p for p in sorted(paths, key=lambda p: p.stem[-4:] if p.stem[-4:].isdigit() else p.stem)}
    if Path("studies").absolute() == WORKFLOW / "studies":
        return built_in
    return with_users_files(built_in, "studies", [".yaml", ".yml"], "study")


class Displaced(UserError):
    """A built-in study needs a built-in variant or function whose name is the user's here."""


def _check_built_in(name: str, study: StudyFile) -> None:
    """Else a paper would be judged, or a competition run, with the user's file."""
    ours = {key for key, path in variant_files().items() if path.parent == BUILT_IN_VARIANTS} | built_in_functions()
    variants = [algorithm.variant for algorithm in study.algorithms.values()]
    functions = [problem.function or label for label, problem in study.problems.items()]
    if lost := [used for used in (*variants, *functions) if used not in ours]:
        raise Displaced(f"{name} needs the built-in {lost[0]}, and your file has that name. Rename yours to run it.")


def is_on_request(name: str) -> bool:
    """Whether `all` leaves the study out."""
    document = read_yaml(study_files()[name])
    return isinstance(document, dict) and document.get("on_request") is True


def _read(name: str, descendants: tuple[str, ...] = ()) -> StudyFile:
    """`descendants` are the studies that led here by `extends`."""
    files = study_files()
    if name not in files:
        raise unknown("study", name, files)
    document, where = read_yaml(files[name]), place_of(files[name])
    if isinstance(document, dict) and isinstance(version := document.get("format"), int) and version > STUDY_FORMAT:
        raise UserError(f"{where} has format {version}, and this pso_core reads {STUDY_FORMAT}. Upgrade it.")
    study = read_record(StudyFile, files[name], document)
    if files[name].parent == WORKFLOW / "studies" and study.on_request:
        _check_built_in(name, study)
    if study.extends is None:
        if not (study.problems and study.experiments):
            raise UserError(f"{where}: {'experiments' if study.problems else 'problems'}: name at least one.")
        return study
    with blame(where, "extends"):
        if study.extends in (name, *descendants):
            raise UserError("studies cannot extend each other in a circle.")
        return extend(_read(study.extends, (name, *descendants)), study)


def _published(name: str, folder: Path, paper: Paper | None) -> tuple[list[Number], list[str]]:
    """The study's rows, and a warning if others belong to no study: their paper may be misspelt."""
    if paper is None:
        return [], []
    path = (folder / paper.published).resolve()
    numbers, studies = read_published(path), study_files()
    if not (own := [number for number in numbers if number.is_from(name)]):
        raise UserError(f"{place_of(path)} has no row whose paper is {name!r}, the name of the study.")
    papers = {number.paper: number for number in numbers}
    unknown_papers = [paper for paper, number in papers.items() if not any(map(number.is_from, studies))]
    if not (strays := [number for number in numbers if number.paper in unknown_papers]):
        return own, []
    left_out = f"{name} leaves out {counted(len(strays), 'row')} whose paper is no study's name"
    return own, [f"{place_of(path, strays[0].line)}: {left_out}: {listing(map(quoted, unknown_papers))}."]


def load_study(name: str) -> Study:
    file, path = _read(name), study_files()[name]
    where = place_of(path)
    if AS_PRINTED in file.readings:
        raise UserError(f"{where}: readings.{AS_PRINTED}: the study itself is this reading. Choose another name.")
    entered = {name: Algorithm(variant=name) for name in (variant_files() if file.every_variant else file.variants)}
    with blame(where, "experiments"):
        experiments = {name: resized(experiment, file) for name, experiment in file.experiments.items()}
    with blame(where, "paper", "published"):
        published, warnings = _published(name, path.parent, file.paper)
    # Stored descriptions have every section, even an empty one.
    sections = {key: getattr(file, key) for key in ("claims", "searches", "figures", "parameters")}
    study = Study.model_construct(**sections | file.stated(), name=name, file=where, published=published).replace(
        title=file.title or name,
        assumed=[*file.assumed, *caveats(file)],
        warnings=warnings,
        algorithms=entered | file.algorithms,
        experiments=experiments,
        outside=[one.replace(path=place_of((path.parent / one.path).resolve())) for one in file.outside],
        problems={label: one.replace(function=one.function or label) for label, one in file.problems.items()},
        readings={AS_PRINTED: Reading(reason="The paper as it is printed.")} | file.readings,
    )
    check_study(study)
    return study
