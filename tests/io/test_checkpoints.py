"""A run that is taken up again equals one that never stopped."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
import xarray as xr

import lecturekit as lk
from lecturekit.mcmc._checkpoint import Checkpoint
from tests.helpers import ROOT
from tests.io import kinds


class PowerCut(Exception):
    pass


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.nc"


@pytest.mark.parametrize("name", kinds.CHAINS)
def test_more_draws_from_a_fresh_chain_and_from_the_same_one(name, path):
    make, options = kinds.CHAINS[name], {"thin": 2, "burn": 5}
    whole = lk.mcmc.run(unbroken := make(), 9, **options)
    lk.mcmc.run(make(), 3, checkpoint=path, **options)
    chain = make()
    for draws in (6, 9):
        trace = lk.mcmc.run(chain, draws, checkpoint=path, **options)
    xr.testing.assert_identical(trace, whole)
    assert kinds.future(chain) == kinds.future(unbroken)


@pytest.mark.parametrize("threads", [False, True])
def test_a_stop_during_the_tuning_of_the_first_or_a_later_chain(threads, path, monkeypatch):
    def run(**options):
        chains = [kinds.MODELS["MALA"]().chain([0.0, 1.0], rng=seed) for seed in (1, 2)]
        return lk.mcmc.run(chains, 5, burn=300, keep_states=True, **options)

    def write_and_stop(*arguments):
        write(*arguments)
        raise PowerCut

    write, seen = Checkpoint.write, []
    with ThreadPoolExecutor(2) as pool:
        options = {"checkpoint": path, "executor": pool if threads else None}
        with monkeypatch.context() as patch:
            patch.setattr(Checkpoint, "write", write_and_stop)
            while not seen or seen[-1][1] == 0:
                with pytest.raises(PowerCut):
                    run(**options)
                seen.append(lk.load(path, own=kinds.OWN)["burned"])
        assert 0 < seen[0][0] < 300 and 0 < seen[-1][1] < 300
        xr.testing.assert_identical(run(**options), run())


def test_after_a_kill(path):
    code = f"""
import lecturekit as lk
from lecturekit.mcmc._checkpoint import Checkpoint
write = Checkpoint.write
Checkpoint.write = lambda *arguments: (write(*arguments), print(flush=True))
chain = lk.mrf.Ising(0.3).chain((8, 8), rng=1)
lk.mcmc.run(chain, 10**6, burn=5, checkpoint={str(path)!r}, checkpoint_seconds=0)
"""
    with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE, cwd=ROOT) as child:
        for _ in range(5):
            child.stdout.readline()
        child.kill()
    done = lk.load(path)["trace"].sizes["draw"]
    assert done >= 4
    # The seed of a chain that resumes counts for nothing.
    resumed, whole = (
        lk.mcmc.run(lk.mrf.Ising(0.3).chain((8, 8), rng=seed), done + 20, burn=5, checkpoint=file)
        for seed, file in [(2, path), (1, None)]
    )
    xr.testing.assert_identical(resumed, whole)


def test_the_checkpoint_of_another_run_is_refused_and_kept(path):
    def run(beta=0.3, shape=(4, 4), draws=5, **options):
        return lk.mcmc.run(lk.mrf.Ising(beta).chain(shape), draws, checkpoint=path, **options)

    run()
    before = path.read_bytes()
    for change, message in [
        ({"beta": 0.4}, "other models"),
        ({"shape": (6, 6)}, "other domains"),
        ({"thin": 2}, "other thin"),
        ({"draws": 4}, "no fewer"),
    ]:
        with pytest.raises(ValueError, match=message):
            run(**change)
    assert path.read_bytes() == before
    lk.save([1], path)
    with pytest.raises(ValueError, match="not a checkpoint"):
        run()


@pytest.mark.parametrize(
    "make",
    [
        lambda k: lk.mrf.posterior(kinds.BITS[::k], lk.mrf.Ising(0.3), kinds.FLIPS),
        lambda k: lk.mrf.posterior(kinds.BITS[::k], kinds.MODELS["PenalizedIsing"](), kinds.FLIPS),
        lambda k: lk.objects.Recognition(k * kinds.GRAYS, lk.objects.Disc(2), kinds.BLURS).chain(),
        lambda k: lk.mosaics.posterior(kinds.PATTERN[k:], kinds.MODELS["Voronoi"]()),
        lambda k: lk.mosaics.posterior(
            k * kinds.GRAYS, kinds.MODELS["Triangulation"](), kinds.BLURS
        ),
        lambda k: lk.cox.posterior(kinds.PATTERN[k:], kinds.MODELS["GammaField"](), shape=(4, 4)),
        lambda k: lk.cox.posterior(
            kinds.PATTERN[k:], kinds.MODELS["LogGaussian"](), shape=(4, 4), tune=0
        ),
    ],
)
def test_the_checkpoint_of_other_data_is_refused(make, path):
    lk.mcmc.run(make(1), 1, checkpoint=path)
    lk.mcmc.run(make(1), 2, checkpoint=path)
    with pytest.raises(ValueError, match="checkpoint of a run with other"):
        lk.mcmc.run(make(-1), 3, checkpoint=path)
