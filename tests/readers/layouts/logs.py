"""What competitions and benchmarking tools write."""

import io
import json
import tarfile
import zipfile

from readers.layouts.runs import curves, layout


@layout
def cec(t):
    checkpoints, size = t.pick(11, 14, 16, 17, 1000), t.pick(10, 20, 30)
    forms = ["{a}_{f}_{d}.txt", "{a}_F{f}_D{d}.txt", "{a}{f}_{d}.dat", "{a}_{d}D_f{f:02}.csv", "{a}/{d}-D/F{f}.txt"]
    forms += ["{a}_{d}_{f}.txt", "{a}-{f}-{d}.txt", "{a}/{f}_{d}.txt", "{a}_{f}_{d}_results.txt", "{a}_D{d}_{f}.txt"]
    files = {}
    for a, block in t.by_algorithm():
        form, turned, labelled = t.pick(*forms), t.pick(True, False, False), t.pick(True, False, False)
        form = forms[0] if a[-1].isdigit() and form == forms[2] else form  # a lone number cannot be told from the name
        counted = checkpoints in (16, 1000) and t.pick(True, False)
        for number, runs in zip(t.numbers, block, strict=True):
            rows = curves(runs, checkpoints).tolist() + [[10_000 * size] * len(runs)] * counted
            if turned:
                rows = list(zip(*rows, strict=True))
            elif labelled:
                rows = [["FES", *t.run_headings()], *([f"step {i}", *row] for i, row in enumerate(rows))]
            files[form.format(a=a, f=number, d=size)] = t.text(rows, t.pick(" ", "\t", ",", ", "))
    return files


def logged(t, prefix, header, row):
    files = {}
    for a, number, runs in t.numbered():
        data = f"data_f{number}/{prefix}_f{number}_DIM5.dat"
        outcomes = ", ".join(f"{i + 1}:500|{value:.1e}" for i, value in enumerate(runs))
        files[f"{a}/{prefix}_f{number}.info"] = (
            f"funcId = {number}, DIM = 5, algId = '{a}'\n% remark\n{data}, {outcomes}"
        )
        files[f"{a}/{data}"] = "".join(f"{header}\n{row.format(1, 9 * v)}\n{row.format(400, v)}\n" for v in runs)
    return files


@layout
def coco(t):
    header = "% function evaluation | noise-free fitness - Fopt (7.9e+01) | best noise-free fitness - Fopt | x1 | x2..."
    return logged(t, "bbobexp", header, "{0} +7.7e+01 {1:+.9e} 0.1 0.2")


@layout
def coco_archives(t):
    files, archives = coco(t), {}
    for a in t.algorithms:
        packed, zipped = io.BytesIO(), t.pick(True, False)
        with zipfile.ZipFile(packed, "w") if zipped else tarfile.open(fileobj=packed, mode="w:gz") as archive:
            for name, text in files.items():
                if name.startswith(f"{a}/") and zipped:
                    archive.writestr(name, text)
                elif name.startswith(f"{a}/"):
                    member = tarfile.TarInfo(name)
                    member.size = len(text.encode())
                    archive.addfile(member, io.BytesIO(text.encode()))
        archives[f"{a}.{'zip' if zipped else 'tgz'}"] = packed.getvalue()
    return archives


@layout
def iohprofiler_info(t):
    return logged(t, "IOHprofiler", '"function evaluation" "current f(x)" "best-so-far f(x)"', "{0} 77 {1:.9e}")


@layout
def iohprofiler_json(t):
    files = {
        name: text for name, text in logged(t, "IOHprofiler", "evaluations raw_y", "{} {}").items() if ".dat" in name
    }
    for a, number, runs in t.numbered():
        listed = [{"instance": 1, "evals": 500, "best": {"evals": 400, "y": value}} for value in runs]
        scenario = {"dimension": 5, "path": f"data_f{number}/IOHprofiler_f{number}_DIM5.dat", "runs": listed}
        index = {"function_id": number, "maximization": False, "algorithm": {"name": a}, "scenarios": [scenario]}
        files[f"{a}/IOHprofiler_f{number}.json"] = json.dumps(index)
    return files
