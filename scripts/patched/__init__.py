"""Builds a copy of the workspace in which PARETOLAB_WITHOUT switches off parts of `auto`, joined by `+`."""

import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
COPY = ROOT / "target/ablation"
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", COPY.with_name("ablation-build")))
RUNNER = TARGET / "debug/examples/run"
SWITCHES: dict[str, list[list[str]]] = tomllib.loads((HERE / "switches.toml").read_text())
IS_OFF = """
fn is_off(part: &str) -> bool {
    static PARTS: std::sync::LazyLock<Vec<String>> = std::sync::LazyLock::new(|| {
        std::env::var("PARETOLAB_WITHOUT").unwrap_or_default().split('+').map(String::from).collect()
    });
    PARTS.iter().any(|off| off == part)
}
"""


def patch(file: Path, old: str, new: str) -> None:
    text = file.read_text()
    if text.count(old) != 1:
        sys.exit(f"{file.relative_to(COPY)} has `{old}` {text.count(old)} times, not once: update switches.toml")
    file.write_text(text.replace(old, new.replace("@", old)))


def copy_with_switches() -> None:
    shutil.rmtree(COPY, ignore_errors=True)
    for folder in ("crates", "data"):
        shutil.copytree(ROOT / folder, COPY / folder)
    for file in ("Cargo.toml", "Cargo.lock"):
        shutil.copy2(ROOT / file, COPY)
    crate = COPY / "crates/algorithms"
    for part, patches in SWITCHES.items():
        for file, old, new in patches:
            patch(crate / "src/auto" / file, old, new.replace("OFF", f'crate::is_off("{part}")'))
    with (crate / "src/lib.rs").open("a") as library:
        library.write(IS_OFF)
    patch(crate / "Cargo.toml", "[dev-dependencies]", "@\nparetolab-formats.workspace = true")
    (crate / "examples").mkdir(exist_ok=True)
    shutil.copy2(HERE / "run.rs", crate / "examples")


def cargo(command: str, *arguments: str) -> list[str]:
    """Only the crates that a search spends its time in are optimised, which keeps the build short."""
    settings = ["paretolab-formats.opt-level=0"]
    for crate in ("archive", "problems", "algorithms"):
        flags = ("opt-level=3", "debug-assertions=false", "overflow-checks=false", "incremental=false", "codegen-units=16")
        settings += [f"paretolab-{crate}.{flag}" for flag in flags]
    overrides = [f"--config=profile.dev.package.{setting}" for setting in settings]
    return [
        "cargo",
        command,
        f"--manifest-path={COPY / 'Cargo.toml'}",
        f"--target-dir={TARGET}",
        "--workspace",
        *overrides,
        *arguments,
    ]


def build() -> None:
    copy_with_switches()
    subprocess.run(cargo("build", "--example", "run"), check=True)


def without(part: str) -> dict[str, str]:
    """The environment of a run. The empty name leaves `auto` whole."""
    return {**os.environ, "PARETOLAB_WITHOUT": part}
