#!/usr/bin/env python3
"""Times each benchmark built by `enigma build` beside its twins, in turn, and holds the best CPU times to their bars.

NAME.enigma has a twin NAME.rs (plain Rust on machine numbers, with no overflow checks). It may have twins NAME.lua and
NAME.py, versions NAME.sigma, NAME.e and NAME.eno, and a rewrite NAME-library.enigma that must be no slower. sizes.txt
gives each one's argument. Standard input is what NAME-input.py prints, or else that argument. A twin whose output
differs is a failure. Needs luajit, pypy3 and GNU time.

The groups are kernels (tight loops), applications and programs (ordinary code), data (50 MB of CSV, JSON or log lines),
and cliffs (ways of writing a program that an optimiser could miss).
"""
from __future__ import annotations

import argparse
import os
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
SCRATCH = Path(tempfile.gettempdir(), f'enigma-benchmarks-{os.getuid()}')
MANIFEST = '''[package]
name = "twins"
version = "0.0.0"
edition = "2021"
[workspace]
[dependencies]
csv = "1"
num-bigint = "0.4"
regex = "1"
serde_json = "1"
[profile.release]
lto = true
codegen-units = 1
panic = "abort"
'''
LANGUAGES = {'enigma': '.enigma', 'library': '-library.enigma', 'sigma': '.sigma', 'eden': '.e', 'logo.eno': '.eno'}
PEERS = {'luajit': '.lua', 'pypy3': '.py'}
# Bars are multiples of the Rust twin's figure. Peak memory is allowed a few megabytes on top.
MEMORY_BAR = 3
SPARE_MEGABYTES = 8
# Two timings of one program differ by up to this factor.
NOISE = 1.05
OWN_MEMORY_BARS = dict.fromkeys(('sieve', 'trees'), 2)
OWN_TIME_BARS = dict.fromkeys(('zeros', 'recursion', 'record', 'chosen', 'linked', 'computed'), 4.0)

Command = list[str]


@dataclass(frozen=True)
class Group:
    name: str
    folder: Path
    mean_bar: float
    time_bar: float


KERNELS = Group('kernels', HERE, mean_bar=1.5, time_bar=2.5)
DATA = Group('data', HERE / 'data', mean_bar=2.0, time_bar=2.0)
GROUPS = (KERNELS, DATA,
        Group('applications', HERE / 'applications', mean_bar=2.0, time_bar=4.0),
        Group('programs', HERE / 'programs', mean_bar=2.0, time_bar=4.0),
        Group('cliffs', HERE / 'cliffs', mean_bar=2.5, time_bar=2.5))


@dataclass(frozen=True)
class Benchmark:
    group: Group
    name: str
    size: str

    @property
    def source(self) -> Path:
        return self.group.folder / f'{self.name}.enigma'

    def version(self, ending: str) -> Path | None:
        path = self.source.with_name(self.name + ending)
        return path if path.exists() else None


@dataclass(frozen=True, order=True)
class Cost:
    seconds: float
    megabytes: float


class Bars:
    """Holds figures to their bars, and remembers those that miss."""

    def __init__(self) -> None:
        self.missed: list[str] = []

    def at_most(self, what: str, figure: float, bar: float) -> None:
        if figure > bar:
            self.missed.append(f'{what} is {figure:.2f}, above the bar of {bar:.2f}')

    def mean_at_most(self, what: str, ratios: list[float], bar: float) -> None:
        if ratios:
            mean = statistics.geometric_mean(ratios)
            print(f'geometric mean of {what}: {mean:.2f} (bar {bar})')
            self.at_most(f'the geometric mean of {what}', mean, bar)


def benchmarks() -> list[Benchmark]:
    return [Benchmark(group, name, size)
            for group in GROUPS
            for name, size in map(str.split, (group.folder / 'sizes.txt').read_text().splitlines())]


def build_twins(chosen: list[Benchmark]) -> Path:
    shutil.rmtree(SCRATCH / 'src', ignore_errors=True)
    (SCRATCH / 'src/bin').mkdir(parents=True)
    (SCRATCH / 'Cargo.toml').write_text(MANIFEST)
    for benchmark in chosen:
        shutil.copy2(benchmark.source.with_suffix('.rs'), SCRATCH / 'src/bin')
    subprocess.run(['cargo', 'build', '--release', '--quiet', '--target-dir', 'target'], cwd=SCRATCH, check=True)
    return SCRATCH / 'target/release'


def commands_of(benchmark: Benchmark, twins: Path, options: argparse.Namespace) -> dict[str, Command]:
    commands = {'rust': [str(twins / benchmark.name)]}
    for language in options.language or LANGUAGES:
        if source := benchmark.version(LANGUAGES[language]):
            executable = str(SCRATCH / f'{language}-{benchmark.name}.bin')
            subprocess.run([options.enigma, 'build', source, '-o', executable], check=True)
            commands[language] = [executable]
    peers = dict(PEERS) if 'enigma' in commands and not options.no_peers else {}
    if options.cpython or options.interpret or (peers and benchmark.group == DATA) or {'eden', 'logo.eno'} & commands.keys():
        peers['python3'] = '.py'
    commands |= {peer: [peer, str(twin)] for peer, extension in peers.items() if (twin := benchmark.version(extension))}
    if options.interpret and 'python3' in commands:
        commands['interpret'] = [options.enigma, 'run', '--interpret', str(benchmark.source)]
    return {name: [*command, benchmark.size] for name, command in commands.items()}


def write_input(benchmark: Benchmark) -> Path:
    generator, path = benchmark.source.with_name(f'{benchmark.name}-input.py'), SCRATCH / 'input'
    if generator.exists():
        path.write_bytes(subprocess.check_output([sys.executable, generator, benchmark.size]))
    else:
        path.write_text(f'{benchmark.size}\n')
    return path


def cpu_seconds() -> float:
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return used.ru_utime + used.ru_stime


def run_once(command: Command, stdin: Path) -> tuple[Cost, bytes]:
    # A child of this process would inherit its peak memory, so the small `time` stands between.
    peak, before = SCRATCH / 'peak', cpu_seconds()
    with stdin.open() as source:
        output = subprocess.check_output(['time', '-f', '%M', '-o', peak, *command], stdin=source, timeout=900)
    return Cost(cpu_seconds() - before, int(peak.read_text()) / 1024), output


def best_costs(commands: dict[str, Command], stdin: Path, rounds: int) -> dict[str, Cost]:
    costs: dict[str, list[Cost]] = defaultdict(list)
    outputs: dict[str, bytes] = {}
    for _ in range(rounds):
        for name, command in commands.items():
            cost, outputs[name] = run_once(command, stdin)
            costs[name].append(cost)
        if len(set(outputs.values())) > 1:
            sys.exit(f'outputs differ: {outputs}')
    return {name: min(runs) for name, runs in costs.items()}


def show(benchmark: Benchmark, costs: dict[str, Cost]) -> None:
    rust = costs['rust'].seconds
    for name, cost in costs.items():
        label = benchmark.name if name == 'rust' else ''
        print(f'{label:9} {name:9} {cost.seconds:7.2f} s {cost.seconds / rust:7.2f}x Rust {cost.megabytes:7.1f} MB',
              flush=True)


def judge(results: dict[Benchmark, dict[str, Cost]]) -> list[str]:
    def ratios(ours: str, other: str) -> dict[Benchmark, float]:
        return {benchmark: costs[ours].seconds / costs[other].seconds
                for benchmark, costs in results.items() if ours in costs and other in costs}

    def ratios_in(group: Group, ours: str, other: str) -> list[float]:
        return [ratio for benchmark, ratio in ratios(ours, other).items() if benchmark.group == group]

    bars = Bars()
    for benchmark, ratio in ratios('enigma', 'rust').items():
        name, costs = benchmark.name, results[benchmark]
        bars.at_most(f'enigma / rust on {name}', ratio, OWN_TIME_BARS.get(name, benchmark.group.time_bar))
        megabytes = OWN_MEMORY_BARS.get(name, MEMORY_BAR) * costs['rust'].megabytes + SPARE_MEGABYTES
        bars.at_most(f'the peak memory of {name} in MB', costs['enigma'].megabytes, megabytes)
    for ours, other, bar in [*(('enigma', peer, 1.0) for peer in [*PEERS, 'python3']), ('library', 'enigma', NOISE),
                             ('eden', 'python3', 0.2), ('logo.eno', 'python3', 0.2)]:
        for benchmark, ratio in ratios(ours, other).items():
            bars.at_most(f'{ours} / {other} on {benchmark.name}', ratio, bar)
    for group in GROUPS:
        bars.mean_at_most(f'enigma / rust on the {group.name}', ratios_in(group, 'enigma', 'rust'), group.mean_bar)
    for ours, other, bar in [('sigma', 'rust', 2.5), ('interpret', 'python3', 2.0)]:
        bars.mean_at_most(f'{ours} / {other} on the kernels', ratios_in(KERNELS, ours, other), bar)
    return bars.missed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument('names', nargs='*', help='groups or single benchmarks to run (default: all)')
    parser.add_argument('--enigma', type=os.path.abspath, default='target/release/enigma')
    parser.add_argument('--rounds', type=int, default=3)
    parser.add_argument('--language', action='append', choices=LANGUAGES, help='time only this one; may be repeated')
    parser.add_argument('--no-peers', action='store_true', help='leave out LuaJIT and PyPy')
    parser.add_argument('--cpython', action='store_true', help='time CPython too (minutes)')
    parser.add_argument('--interpret', action='store_true', help='time `run --interpret` against CPython (minutes)')
    options = parser.parse_args()
    known = benchmarks()
    if unknown := set(options.names) - {benchmark.name for benchmark in known} - {group.name for group in GROUPS}:
        parser.error(f'no group or benchmark is named {", ".join(sorted(unknown))}')
    chosen = [benchmark for benchmark in known
              if not options.names or {benchmark.name, benchmark.group.name} & set(options.names)]
    twins, results = build_twins(chosen), {}
    for benchmark in chosen:
        commands = commands_of(benchmark, twins, options)
        if len(commands) > 1:
            results[benchmark] = best_costs(commands, write_input(benchmark), options.rounds)
            show(benchmark, results[benchmark])
    missed = judge(results)
    print('\n'.join(f'missed: {miss}' for miss in missed) or 'every bar is met')
    return 1 if missed else 0


if __name__ == '__main__':
    sys.exit(main())
