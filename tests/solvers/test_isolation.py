"""The library neither depends on its caller's global settings nor changes them."""

import gc
import re
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import flint
import mpmath
import numpy as np
import pytest
import scipy.linalg  # noqa: F401 (it brings a BLAS of its own)
from threadpoolctl import threadpool_info, threadpool_limits

import sonccert
from sonccert.kernel.precision import working_precision
from sonccert.solvers.isolation import isolated
from sonccert.solvers.threads import use_one_thread

CLAIMS = ["(x+y+z-1)^2", "x^4 + y^4 + 1 - 2.8*x*y", "x^6 + y^6 + 2 - x*y - x^2*y", "x^4 - x"]


def blas_threads():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


def settings():
    random = np.random.get_state()[1].tobytes()
    return flint.ctx.prec, mpmath.mp.prec, blas_threads(), np.geterr(), random, warnings.filters[:]


def test_calls_from_threads_under_strict_settings_answer_alike_and_change_nothing():
    def strictly(claim):
        with np.errstate(all="raise"):
            return sonccert.prove(claim).to_json()

    expected = [sonccert.prove(claim).to_json() for claim in CLAIMS]
    with warnings.catch_warnings(), threadpool_limits(2), flint.ctx.workprec(10):
        warnings.simplefilter("error")
        before = settings()
        with ThreadPoolExecutor(4) as pool:
            assert list(pool.map(strictly, CLAIMS * 2)) == expected * 2
        assert settings() == before


def test_blas_gets_its_threads_back_from_calls_that_overlap():
    with threadpool_limits(2):
        before = blas_threads()
        with ThreadPoolExecutor(1) as other:
            first, second = isolated(), isolated()
            first.__enter__()
            use_one_thread()
            assert blas_threads() == {1}
            other.submit(second.__enter__).result()
            other.submit(use_one_thread).result()
            first.__exit__(None, None, None)
            other.submit(second.__exit__, None, None, None).result()
        assert blas_threads() == before


@pytest.mark.filterwarnings("error")
def test_the_warnings_of_other_threads_are_not_silenced():
    with isolated(), ThreadPoolExecutor(1) as other:
        warnings.warn("ours", stacklevel=1)
        assert isinstance(other.submit(warnings.warn, "theirs").exception(), UserWarning)


def test_another_thread_waits_to_change_the_precision():
    def change():
        with working_precision(20):
            seen.append(flint.ctx.prec)

    seen = []
    with working_precision(300):
        (other := threading.Thread(target=change)).start()
        other.join(0.05)
        seen.append(flint.ctx.prec)
    other.join()
    assert seen == [300, 20]


def test_no_other_code_sets_what_the_whole_process_shares():
    setters = (
        r"ctx\.work(prec|dps)|ctx\.(prec|dps) *[-+]?= |mpmath\.(work|mp\b)|seterr\(|random\.seed\("
        r"|catch_warnings\(|filterwarnings\(|simplefilter\(|setrecursionlimit|set_int_max_str"
    )
    sources = Path(sonccert.__file__).parent.rglob("*.py")
    found = [path.name for path in sources if re.search(setters, path.read_text("utf-8"))]
    assert found == ["precision.py"]


@pytest.mark.parametrize("threshold", [0, 123, 99_999])
def test_the_collectors_threshold_is_put_back(threshold):
    before = gc.get_threshold()
    gc.set_threshold(threshold)
    try:
        with ThreadPoolExecutor(3) as pool:
            assert all(pool.map(sonccert.prove, [f"x^2 + {k} >= x" for k in range(1, 7)]))
        assert gc.get_threshold() == (threshold, *before[1:])
    finally:
        gc.set_threshold(*before)
