#!/usr/bin/env python3
"""Times each Cipherlang transform on one line of 10 MB and one of 100 MB, and `tr` on the longer one where it can do
the same work. Each time is the best CPU time of a whole run, from a file to /dev/null. An output that differs from
`tr`'s is a failure.
"""
from __future__ import annotations

import argparse
import os
import random
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

GROWTH_BAR = 12.0
TR_BAR = 1.25
MEGABYTE = 1_000_000
TWINS: dict[str, list[str] | None] = {
    'upper<>': ['a-z', 'A-Z'],
    'lower<>': ['A-Z', 'a-z'],
    'shift<13>': ['a-zA-Z', 'n-za-mN-ZA-M'],
    'trim_special<>': ['-d', '[:punct:]'],
    'trim_numeric<>': ['-d', '0-9'],
    'trim_whitespace<>': ['-d', r' \t\r\f'],
    'trim_alpha<>': ['-d', 'a-zA-Z'],
    'prune<>': ['-cd', r'a-zA-Z\n'],
    'prune_numeric<>': ['-cd', r'0-9\n'],
    'prune_ascii<>': ['-d', r'\200-\377'],
    'rc<3>': None,
    'rc<1000>': None,
    'rc_dec<3>': None,
    'rc_dec<1000>': None,
}


def write_line(path: Path, megabytes: int) -> Path:
    block = bytes(random.Random(1).choices(range(32, 127), k=MEGABYTE))
    path.write_bytes(block * megabytes + b'\n')
    return path


def build(enigma: str, transform: str, scratch: Path) -> str:
    script, executable = scratch / 'transform.cpl', str(scratch / 'transform')
    script.write_text(f'var line\nload line from _stdin\napply {transform} to line\nwrite line to _stdout\n')
    subprocess.run([enigma, 'build', script, '-o', executable], check=True)
    return executable


def run(command: list[str], line: Path, stdout: int) -> bytes:
    with line.open() as source:
        return subprocess.run(command, stdin=source, stdout=stdout, env=os.environ | {'LC_ALL': 'C'}, check=True).stdout


def cpu_seconds(command: list[str], line: Path) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    run(command, line, subprocess.DEVNULL)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument('--enigma', type=os.path.abspath, default='target/release/enigma')
    parser.add_argument('--rounds', type=int, default=5)
    options = parser.parse_args()
    missed: list[str] = []
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        short, long = write_line(scratch / 'short', 10), write_line(scratch / 'long', 100)
        for transform, twin in TWINS.items():
            ours = [build(options.enigma, transform, scratch)]
            runs = [(ours, short), (ours, long)]
            if twin:
                runs.append((['tr', *twin], long))
                if run(ours, short, subprocess.PIPE) != run(['tr', *twin], short, subprocess.PIPE):
                    sys.exit(f'{transform} and tr differ')
            rounds = [[cpu_seconds(*pair) for pair in runs] for _ in range(options.rounds)]
            small, large, *tr = map(min, zip(*rounds))
            print(f'{transform:18} {large * 1000:5.0f} ms  {large / small:4.1f}x the time of 10 MB',
                  *(f' {large / time:4.2f}x the time of tr' for time in tr), flush=True)
            if large / small > GROWTH_BAR or any(large / time > TR_BAR for time in tr):
                missed.append(transform)
    print(f'missed: {", ".join(missed)}' if missed else 'every bar is met')
    return 1 if missed else 0


if __name__ == '__main__':
    sys.exit(main())
