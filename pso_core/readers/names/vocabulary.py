"""The words that people use for columns, algorithms, functions and measures, and what a name looks like by them."""

import re
import unicodedata
from collections.abc import Collection, Hashable, Sequence
from functools import lru_cache


def _listed(text: str) -> tuple[str, ...]:
    return tuple(text.split())


ALGORITHM = _listed(
    "algorithm algorithmname algo alg algname algid algorithmid algorithms optimizer optimiser optimizername solver "
    "solvername method methods approach technique classifier classifiername model variant heuristic strategy"
)
PROBLEM = _listed("problem problemname problemid problems prob testproblem dataset datasetname datasets task")
FUNCTION = _listed(
    "function functionname functionid functions func funcname funcid fun fn fid fname testfunction benchmarkfunction "
    "objectivefunction benchmark objfname funcno functionno funcnum functionnumber"
)
FUNCTION_NUMBER = ("f", "fno", "no", "nr")  # only before the statistics of a summary
DIMENSION = ("dimensions", "dimension", "dim", "dims", "ndim", "nvar")
INSTANCE = ("instance", "instanceid", "iid")
RUN = _listed(
    "run runid runno runnumber runindex trial trialid rep repeat repetition replicate replication execution "
    "executionid fold"
)
SEED = ("seed", "randomseed")
LARGER_IS_BETTER = ("score", "accuracy", "acc", "auc", "reward", "hypervolume", "hv")
SMALLER_IS_BETTER = ("error", "err", "regret", "cost", "loss", "gap", "igd", "gd", "rmse", "mse", "time", "runtime")
SUMMARIES = ("median", "mean", "average", "avg")
# Tiers: the first that a table has decides, and two columns of one tier are ambiguous.
_ERROR_VALUES = _listed("error err finalerror besterror errorvalue regret")
_OTHER_VALUES = _listed(
    "fitness bestfitness finalfitness fitnessvalue best bestvalue finalvalue bestf fbest besty bestsofar fval fx y "
    "rawy objective objectivevalue obj cost bestcost loss result performance indicatorvalue"
)
VALUE = (("value", "values"), _ERROR_VALUES, _OTHER_VALUES + LARGER_IS_BETTER + SUMMARIES)
STEP = ("iteration", "iter", "generation", "gen", "step", "epoch", "checkpoint", "iterations", "generations")
# In a wide table: the heading over the problems' names, and rows and columns that hold no results.
CORNER = ("", "name", "id", "no", "nr", "number", "index", "case")
DERIVED = SUMMARIES + _listed(
    "total sum std sd rank meanrank averagerank avgrank overall grandtotal wtl optimum fopt fmin optimal bestknown "
    "bks target pvalue += +\u2248 wintieloss ranking friedmanrank finalrank overallrank ranksum stdev stddev winner"
)
# Columns that describe a problem; that say which measure a row holds; and that are kept beside the value.
SETTING = _listed(
    "nodes vertices edges density size problemsize cities items jobs machines capacity customers variables "
    "constraints noise features classes lb ub"
)
# Words in the heading of an algorithm's parameter, of a count of runs, and of a table that was computed from results.
PARAMETER = _listed(
    "w c1 c2 cr np pop popsize population swarm particles inertia weight omega alpha beta gamma lambda lr topology "
    "mutation crossover config setting budget"
)
IDENTIFIER = (*RUN, "seed", "state", "id", "index", "idx", "no", "nr", "number", "rank", "order", "batch", "sample")
TESTED = _listed("rank ranks ranking friedman wilcoxon nemenyi holm posthoc ttest pvalue pvalues")
REMARKS = ("remarks", "remark", "notes", "note", "comments", "comment", "description", "source")
INDICATOR = ("indicator", "indicatorname", "metric", "metrics", "metricname", "measure", "statistic", "stat", "stats")
COUNT = ("runs", "nruns", "numruns", "numberofruns", "ntrials", "trials", "repetitions", "count")
BUDGET = ("budget", "maxfes", "maxfe", "maxevals", "maxevaluations", "maxnfe")
EVALUATIONS = ("evaluations", "evals", "nfev", "fes", "nfe", "nfes", "nevals", "functionevaluations", "fevals")
VIOLATION = _listed("violation violations constraintviolation constrviolation totalviolation maxviolation maxcv cv")
FEASIBLE = ("feasible", "isfeasible")
NO_RESULTS = (*DERIVED, *SETTING, *COUNT, *BUDGET, *EVALUATIONS, "suite")
ROLES = {"algorithm": ALGORITHM, "problem": PROBLEM + FUNCTION, "run": RUN + SEED + INSTANCE, "value": sum(VALUE, ())}
LABELS = (*ROLES["algorithm"], *ROLES["problem"], *ROLES["run"], *DIMENSION)  # all that tell rows apart

# Terminal colour codes, control characters that are not white space, and marks of no width.
_INVISIBLE = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1b\x7f\ufeff\u200b\u200e\u200f]")
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
_WHOLE = r"(?<![a-z0-9])(?:%s)(?![a-z0-9]|\.\d)"
_FUNCTIONS = (
    "sphere|rastrigin|rosenbrock|ackley|griewank?|schwefel|levy|michalewicz|zakharov|weierstrass|katsuura|schaffer"
    "|ellipsoid|elliptic|bent[ _-]?cigar|discus|himmelblau|branin|beale|booth|easom|eggholder|alpine|salomon|quartic"
    "|styblinski[ _-]?tang|dixon[ _-]?price|penalized|shekel|hartmann?|one[ _-]?max|leading[ _-]?ones|griewangk"
)
_NUMBERED = "f|fn|fun|func|function|p|prob|problem|instance|task|dataset|zdt|dtlz|wfg|uf|maf|tf"
_PROBLEM = rf"(?:cec[ _-]?\d+[ _-]?|bbob[_-]?)?(?:{_NUMBERED})[ _#-]?\d+|(?:{_FUNCTIONS})(?:[ _.-]?\d+)*"
_BEFORE, _AFTER = "(?:(?:shifted|rotated|noisy|expanded|noncontinuous)[ _-]?)*", "(?:[ _-](?:shifted|rotated|noisy))*"
PROBLEM_MARK = re.compile(_WHOLE % f"{_BEFORE}(?:{_PROBLEM}){_AFTER}", re.IGNORECASE)
DIMENSION_MARK = re.compile(
    r"(?:(?<![a-z])(?:d[ =#]?|(?:^|(?<=\d[_-]))d[_-]|dim(?:s|ensions?)? ?[_=#-]? ?)(\d{1,6})"
    r"|(?<![a-z0-9.#])(\d{1,6})[ _-]?(?:d|dims?|dimensions?))(?![a-z0-9]|[.#]\d)",
    re.IGNORECASE,
)
RUN_MARK = re.compile(_WHOLE % r"(?:run|trial|seed|rep|repeat|repetition|fold|batch|execution)[ _#.=-]*\d+", re.I)
SUITE_MARK = re.compile(r"(?<![a-z])(?:cec[ _'-]?(?:20)?([012]\d)(?!\d)|bbob)", re.IGNORECASE)
_ALGORITHM = re.compile(
    r"[a-z]{0,6}(pso|shade|cmaes|gwo|woa|tlbo|nsga|moead?)[a-z]{0,7}\d*|(alg|algo|algorithm|method|solver)\d*"
    r"|(de|ga|sa|es|ea|abc|aco|cma|jade|sade|jde|jso|epsde|hho|ssa|sca|mfo|gsa|bfgs|spea|ils|vns|ours|proposed)\d*"
    r"|baseline|random(search)?|annealing|genetic|tabu|nelder|swarm"
)
# Of those, the names that other things have too: a policy or a prototype, a country, a kind of instance.
_AMBIGUOUS = re.compile(
    r"(?<![a-z0-9])(p[ _#-]?\d+|(de|ga|sa|es|ea)\d*|baseline|random|annealing|genetic|swarm)(?![a-z0-9])", re.IGNORECASE
)
_STEP = re.compile(r"(iter|iteration|it|gen|generation|step|epoch|checkpoint|fes?|evals?|evaluations?)\d+")
# Words that say nothing of whose results a file holds.
_FILLER = re.compile(
    r"(|results?|res|data|tables?|runs?|raw|all|final|best|fit|fitness|errors?|values?|scores?|out|output|log|wide"
    r"|long|summary|sheet|tabelle|feuil|hoja|book|comparison|benchmarks?|experiments?|test|stdin|min|ev)\d*"
)

STATISTICS = {
    "mean": _listed("mean means average avg ave aver mu \u03bc fmean favg meanf moyenne media promedio mittelwert"),
    "median": ("median", "med"),
    "sd": _listed("std sd stdev stddev stdv dev deviation sigma \u03c3 fstd"),
    "extreme": _listed("best worst min max minimum maximum fbest bestf besty"),
    "other": _listed("rank var variance sem se stderr iqr mad ci q1 q3 sr rate count"),
}
ERRORS = ("error", "errors", "err", "value", "values", "val", "regret", "gap")
OBJECTIVES = _listed("fitness cost loss objective obj score accuracy acc result fval reward makespan length profit")
INDICATORS = _listed("igd gd hv hypervolume epsilon spacing spread auc precision recall")
COSTS = _listed(
    "time times seconds sec cpu runtime elapsed memory evaluations evals nfe nfev fes iterations iters generations "
    "budget"
)
TESTS = ("p", "pvalue", "wilcoxon", "ttest", "test", "sig", "success")
_JOINING = ("standard", "st", "of", "final", "total", "execution", "s", "ms", "abs", "absolute")
_MEASURES = {*sum(STATISTICS.values(), ()), *ERRORS, *OBJECTIVES, *INDICATORS, *COSTS, *TESTS, *_JOINING, "violation"}
_GLUED = re.compile("(.+?)(mean|avg|median|std|stdev|sd)", re.IGNORECASE)
_WORD = re.compile(r"[A-Z]+(?![a-z])\d*|[A-Z]?[a-z]+\d*|[^\W_]+")


def tidy(text: str) -> str:
    """Text without padding or invisible marks, in one Unicode form."""
    return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).split())


def folded(text: str) -> str:
    """Tidy text in one letter case and one width. A superscript stays, since 10² is not 102."""
    return tidy(text).translate(_FULL_WIDTH).casefold()


@lru_cache(maxsize=4096, typed=True)
def plain(name: Hashable) -> str:
    """A heading as the lists spell it: "Run ID" and "run_id" are "runid", and pandas's "Unnamed: 0" is blank."""
    return re.sub(r"^unnamed: \d+$|[\s_.:#()\[\]/-]", "", folded(str(name)))


def roles_among(headings: list[str]) -> set[str]:
    """Which of algorithm, problem, run and value these headings name."""
    names = set(map(plain, headings))
    return {role for role, aliases in ROLES.items() if names.intersection(aliases)}


def words_in(name: str) -> list[str]:
    """A name's words in lower case, so that "meanError" and "Mean error" are alike."""
    return [word.lower() for word in _WORD.findall(unicodedata.normalize("NFKC", name).replace("S.D", "SD"))]


def mentions(name: str, known: Collection[str]) -> bool:
    """Whether a name is, or has, one of these words."""
    return not {plain(name), *words_in(name)}.isdisjoint(known)


def is_constraint(name: str) -> bool:
    """Whether a heading speaks of violated constraints or of feasibility."""
    return mentions(name, (*VIOLATION[:-1], *FEASIBLE, "viol", "feasibility", "infeasible"))


def is_filler(name: str) -> bool:
    """Whether a name, such as "final results" or "Sheet2", could be anybody's."""
    return all(_FILLER.fullmatch(word) for word in words_in(SUITE_MARK.sub("", name)) if not word.isdigit())


def is_algorithm(name: str) -> bool:
    """Whether a name has that of a well-known optimiser in it."""
    return any(_ALGORITHM.fullmatch(word) for word in [plain(name), *re.split(r"[\W_]+", name.lower())])


def dimension_in(name: str) -> str | None:
    """The number of a mark such as D30, 30-D or dim=30."""
    match = DIMENSION_MARK.search(name)
    return str(int(match[1] or match[2])) if match else None


def suite_in(name: str) -> str | None:
    """The suite that a name mentions, such as "cec2017" or "bbob"."""
    match = SUITE_MARK.search(name)
    return (f"cec20{match[1]}" if match[1] else "bbob") if match else None


def kind_of(names: Sequence[str]) -> str | None:
    """What the names are, if they show it: "run", "checkpoint", "number", "problem" or "algorithm"."""
    names = list(dict.fromkeys(names))[:200]
    if all(RUN_MARK.fullmatch(name) for name in names):
        return "run"
    if all(_STEP.fullmatch(plain(name)) for name in names):
        return "checkpoint"
    if all(re.fullmatch(r"(r|v|x|var|column)?\d+", plain(n)) and "." not in n.removesuffix(".0") for n in names):
        return "number"
    problems = sum(bool(PROBLEM_MARK.search(DIMENSION_MARK.sub("", name))) for name in names)
    algorithms = sum(map(is_algorithm, names))
    if 2 * max(problems, algorithms) < len(names) or problems == algorithms:
        return None
    return "problem" if problems > algorithms else "algorithm"


def is_unmistakable(names: Sequence[str], kind: str) -> bool:
    """Whether one of the names can hardly be of another kind. "Sphere" and "PSO" are such; "P1" and "DE" are not."""
    return any(kind_of([_AMBIGUOUS.sub("", name)]) == kind for name in list(dict.fromkeys(names))[:200])


@lru_cache(maxsize=4096)
def is_measure(name: str) -> bool:
    """Whether a label, such as "Std. dev." or "best_error", says what was measured and nothing else."""
    words = words_in(name)
    if sum(word in STATISTICS["extreme"] for word in words) > 1:  # Min-Min and Max-Min are heuristics
        return False
    return all(word in _MEASURES for word in words) and any(len(word) > 1 or not word.isascii() for word in words)


def is_plain_measure(name: str) -> bool:
    """Whether a label can hardly be anything but a measure. "Best" and "SE" may be algorithms."""
    known = {*ERRORS, *OBJECTIVES, *COSTS, "igd", "hv", "hypervolume", "std", "stdev", "worst"}
    return is_measure(name) and (statistic_of(name) in ("mean", "median") or bool(known & {*words_in(name)}))


def statistic_of(name: str) -> str | None:
    """The key in STATISTICS that a label has a word of. A mean of the best values is a mean, a mean rank is not."""
    words = words_in(name)
    if "standard" in words and "error" in words and "deviation" not in words:
        return "other"
    return next((kind for kind in ("other", "sd", "mean", "median", "extreme") if {*words} & {*STATISTICS[kind]}), None)


def quantity_of(name: str) -> tuple[str, ...]:
    """What a label's statistic is of: ("error",) for "mean error"."""
    return tuple(word for word in words_in(name) if not statistic_of(word) and word not in _JOINING)


def split_measure(label: str, most: int) -> tuple[str, str]:
    """A label as a name and a measure of at most so many words, which end or start it. Either may be blank."""
    if is_measure(label):
        return "", label
    words = list(_WORD.finditer(label))
    for count in range(min(most, len(words) - 1), 0, -1):
        end, start = words[-count].start(), words[count - 1].end()
        for name, measure in ((label[:end], label[end:]), (label[start:], label[:start])):
            if is_measure(measure):
                name = name.strip(" _-.:/,").rstrip("([ ").lstrip(")] ")
                return name[1:-1] if re.fullmatch(r"\([^()]*\)", name) else name, measure.strip(" _-.:()[]")
    if glued := _GLUED.fullmatch(label):
        return glued[1], glued[2]
    return label, ""


def are_measures(headings: Sequence[str]) -> bool:
    """Whether most headings speak of errors, objectives or costs, and not all of the same."""
    known = {*ERRORS, *OBJECTIVES, *COSTS}
    quantities = [frozenset(known.intersection(words_in(name))) for name in headings]
    named = list(filter(None, quantities))
    return len(set(named)) > 1 and 2 * len(named) > len(headings) and not any(map(is_algorithm, headings))
