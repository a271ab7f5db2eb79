"""Spate as a guest in Python's process."""

import itertools
import os
import signal
import subprocess
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import spate
from conftest import COMMAND, files_of, python
from jupyter_client.manager import KernelManager

# It would take days.
ENDLESS = {"time.end": 1e9, "boundary": None}


def interrupt_after(event):
    """From another thread, which runs only while the engine has let go of the GIL."""

    def send():
        event.wait()
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=send, daemon=True).start()


def test_ctrl_c_stops_with_a_checkpoint():
    intervals = {"output.snapshot_interval": 1e4, "output.series_interval": 100}
    begun = threading.Event()
    interrupt_after(begun)
    with pytest.raises(KeyboardInterrupt):
        spate.run("s.toml", set=ENDLESS | intervals, progress=lambda progress: progress.steps and begun.set())
    with pytest.warns(spate.SpateWarning, match="stopped at"):
        stopped = spate.open("s-results").summary["simulated_seconds"]
    settings = ENDLESS | intervals | {"time.end": stopped + 500}
    times = []
    spate.run("s.toml", set=settings, resume=True, progress=lambda progress: times.append(progress.time))
    assert (times[0], times[-1]) == (stopped, stopped + 500)
    assert spate.open("s-results").summary["status"] == "finished"


def test_a_stopped_run_goes_on_to_the_same_bits(result):
    with pytest.raises(ZeroDivisionError):
        spate.run("s.toml", set={"dam.0.level": 102.5}, progress=lambda progress: 1 / 0)
    assert (
        spate.run("s.toml", set={"dam.0.level": 102.5}, resume=True, max_wall_time=1e-3).summary["status"] == "stopped"
    )
    assert files_of(spate.run("s.toml", set={"dam.0.level": 102.5}, resume=True).folder) == files_of(result.folder)


def test_ctrl_c_ends_steps_and_a_spin_up(caplog):
    flood = spate.Simulation("s.toml", set=ENDLESS)
    for go_on in (lambda: flood.advance_to(1e9), lambda: flood.step(10**9)):
        before = flood.time
        threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
        with pytest.raises(KeyboardInterrupt):
            go_on()
        assert before < flood.time < flood.step().time
    begun = threading.Event()
    caplog.set_level("INFO", "spate")
    caplog.handler.addFilter(lambda record: begun.set())
    interrupt_after(begun)
    with pytest.raises(KeyboardInterrupt):
        spate.run("s.toml", set={"time.spin_up": 1e9})
    assert not Path("s-results").exists()


def test_a_warning_can_be_an_error():
    with warnings.catch_warnings(action="error"), pytest.raises(spate.SpateWarning, match="roughness is not used"):
        spate.run("s.toml", set=ENDLESS | {"friction": {"law": "none", "coefficient": 0.03}})


def test_the_command_stops_like_the_program():
    arguments = [COMMAND, "run", "s.toml", "--set", "time.end=1e9", "--set", "!boundary"]
    with subprocess.Popen(arguments, stderr=subprocess.PIPE, text=True) as process:
        next(line for line in process.stderr if line.startswith("Running on"))
        process.send_signal(signal.SIGINT)
        process.communicate(timeout=300)
    assert process.returncode == 75


def test_threads_take_turns(result):
    with ThreadPoolExecutor() as pool:
        runs = pool.map(lambda out: spate.run("s.toml", out, set={"dam.0.level": 102.5}), "ab")
    assert [files_of(run.folder) for run in runs] == [files_of(result.folder)] * 2


def test_a_fork_and_an_exit_during_a_run():
    python(f"""
        import multiprocessing, threading, spate
        def steps(_=None):
            return spate.Simulation("s.toml", threads=2).advance_to(5).steps
        expected = steps()
        with multiprocessing.get_context("fork").Pool(1) as pool:
            assert pool.apply_async(steps).get(120) == expected
        begun = threading.Event()
        options = {{"set": {ENDLESS}, "progress": lambda _: begun.set()}}
        threading.Thread(target=spate.run, args=["s.toml"], kwargs=options, daemon=True).start()
        begun.wait()
    """)
    assert Path("s-results/checkpoint.h5").exists()


USES = {
    "spate": "spate._engine.read_header('dem.tif')",
    "rasterio": "assert rasterio.open('dem.tif').crs.to_epsg() == 32632",
    "pyproj": "assert round(pyproj.Transformer.from_crs(4326, 32632).transform(45, 9)[0]) == 500000",
    "h5py": "h5py.File('own.h5', 'w').create_dataset('a', data=[1.0], compression='gzip').file.close()",
}


@pytest.mark.parametrize("order", list(itertools.permutations(USES)), ids="-".join)
def test_any_order_of_import(order):
    python("\n".join([f"import {name}; {USES[name]}" for name in order] + list(USES.values())))


@pytest.mark.parametrize("first", ["spate", "rasterio, pyproj, h5py"])
def test_a_run_leaves_the_process_as_it_was(first, result):
    done = python(f"""
        import ctypes, itertools, locale, sys
        import {first}
        import rasterio, pyproj, h5py, scipy.linalg
        def state():
            environment = ctypes.POINTER(ctypes.c_char_p).in_dll(ctypes.CDLL(None), "environ")
            # The C library keeps two signals for its threads.
            masks = [line[7:] for line in open("/proc/self/status") if line[:6] in ("SigCgt", "SigIgn")]
            signals = [int(mask, 16) & ~(3 << 31) for mask in masks]
            handler = ctypes.create_string_buffer(256)
            ctypes.CDLL(None).sigaction(2, None, handler)
            with rasterio.Env() as gdal:
                of_gdal = gdal.drivers(), rasterio.env.get_gdal_config("GTIFF_REPORT_COMPD_CS")
            return (list(itertools.takewhile(bool, environment)), signals, handler.raw[:8], of_gdal,
                    locale.setlocale(locale.LC_ALL), pyproj.datadir.get_data_dir(), (sys.float_info.min / 4).hex())
        state()
        before = state()
        import spate
        spate.run("s.toml", set={{"dam.0.level": 102.5}}, threads=2).snapshots.load()
        assert state() == before, (state(), before)
        {"; ".join(USES.values())}
    """)
    assert files_of("s-results") == files_of(result.folder)
    assert all("SpateWarning" in line or line.startswith(" ") for line in done.stderr.splitlines())


@pytest.mark.skipif(not Path(spate.__file__).with_name("carried").is_dir(), reason="it was built with SPATE_CARRY=0")
def test_the_wheel_carries_what_it_needs():
    Path("proj.db").write_text("That of another version")
    elsewhere = dict.fromkeys(("PROJ_DATA", "PROJ_LIB", "GDAL_DATA", "FONTCONFIG_PATH"), str(Path.cwd()))
    done = python(
        """
        import spate._engine
        print(open("/proc/self/maps").read())
        in_degrees = {"point": [9.0054, 45.1554], "crs": "EPSG:4326"}
        checked = spate.check("s.toml", set={"gauge.0.point": in_degrees, "dam.0.level": 99.5})
        assert "UTM zone 32N" in checked.lines[0] and not checked.warnings, checked.warnings
        """,
        FONTCONFIG_FILE="none.conf",
        **elsewhere,
    )
    libraries = {Path(word) for word in done.stdout.split() if ".so" in word and "python3" not in word}
    of_system = {path.name.split(".so")[0] for path in libraries}
    assert of_system <= {"libc", "libm", "libdl", "librt", "libpthread", "libresolv", "libgcc_s", "libstdc++", "libz",
                         "libexpat", "libmvec", "ld-linux-x86-64", "ld-linux-aarch64"}  # fmt: skip
    assert done.stderr == ""


def test_a_notebook_shows_progress_and_the_map():
    messages = []
    manager = KernelManager(transport="ipc")
    manager.start_kernel()
    try:
        kernel = manager.blocking_client()
        kernel.start_channels()
        kernel.wait_for_ready(timeout=120)
        reply = kernel.execute_interactive(
            "import spate; spate.run('s.toml')", output_hook=messages.append, timeout=300
        )
        kernel.stop_channels()
    finally:
        manager.shutdown_kernel(now=True)
    assert reply["content"]["status"] == "ok"
    shown = {each["msg_type"]: each["content"]["data"]["text/html"] for each in messages if "data" in each["content"]}
    assert '<progress value="0.000">' in shown["display_data"]
    assert '<progress value="1.000">' in shown["update_display_data"]
    assert "data:image/png;base64,iVBOR" in shown["execute_result"]
