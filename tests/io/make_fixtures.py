"""Write the fixtures of the present format: ``python -m tests.io.make_fixtures``.

Once a format is released its folder must not change: it stands for the files that users have.
"""

import json
from pathlib import Path

import lecturekit as lk
from lecturekit.core.saving.netcdf import VERSION
from tests.io import kinds

FIXTURES = Path(__file__).with_name("fixtures")
MODELS = ("Strauss", "Potts", "Matern", "Thomas", "LogGaussian")


def checkpointed_run(path, draws):
    return lk.mcmc.run(kinds.CHAINS["ising"](), draws, thin=2, burn=5, checkpoint=path)


def main():
    folder = FIXTURES / f"format_{VERSION}"
    folder.mkdir(parents=True, exist_ok=True)
    for old in folder.glob("*.nc"):
        old.unlink()
    expected = {}
    for name, make in kinds.CHAINS.items():
        (chain := make()).advance(7)
        lk.save(chain, folder / f"chain_{name}.nc")
        expected[f"chain_{name}"] = kinds.future(chain)
    for name, make in kinds.RESULTS.items():
        lk.save(result := make(), folder / f"result_{name}.nc")
        expected[f"result_{name}"] = kinds.numbers(result)
    for name, make in kinds.DATA.items():
        lk.save(make(), folder / f"data_{name}.nc")
    lk.save({name: kinds.MODELS[name]() for name in MODELS}, folder / "models.nc")
    checkpointed_run(folder / "checkpoint.nc", 4)
    expected["checkpoint"] = kinds.numbers(checkpointed_run(None, 10))
    lines = ",\n".join(f"{json.dumps(k)}: {json.dumps(v)}" for k, v in expected.items())
    (folder / "expected.json").write_text(f"{{\n{lines}\n}}\n")
    files = list(folder.iterdir())
    print(f"{len(files)} files, {sum(f.stat().st_size for f in files) / 1e3:.0f} kB, in {folder}")


if __name__ == "__main__":
    main()
