#!/usr/bin/env python3
"""Times `enigma build` on generated programs of 1,000 and 10,000 lines, and holds it to its bars.

The programs are what a large script looks like: many small functions that loop over numbers, lists, strings and tables
and call earlier ones, and a long top level that uses them all. Each executable must print what the evaluator does.
"""
import argparse
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

BAR_SECONDS, BAR_RATIO = 90, 12

# Each takes a whole number and yields one. NAME is its name, EARLIER that of a cheap one before it, and A and B are
# small numbers.
CHEAP = '''{/n/
    n ! clone = score;
    n A ! mod | temp 0 ! equal | temp {score B ! multiply;} {score A ! add;} ! if;
    score 500 ! greater | temp {score 97 ! mod = score;} ! act;
    score = return;
} = NAME;
'''
FUNCTIONS = [CHEAP, '''{/n/
    0 = total; 0 = i;
    {
        i ! EARLIER | temp A ! mod | total temp ! add;
        total B ! greater | temp subtract total A ! act;
        i 1 ! add; i n ! lesser = return;
    } ! loop;
    total = return;
} = NAME;
''', '''{/n/
    ! list = items;
    n {/i/ i | temp A ! multiply | temp B ! mod | items temp ! append;} ! each;
    items ! sort = ordered;
    ordered -1 ! get ! EARLIER = top;
    ordered 0 ! get | top temp ! add;
    top = return;
} = NAME;
''', '''{/n/
    "" = line;
    n {/i/
        i ! EARLIER ! str = digits;
        line digits " " ! add;
    } ! each;
    line ! trim ! split = words;
    words "-A-" ! join ! len | temp B ! add = return;
} = NAME;
''', '''{/n/
    ! table = seen;
    n {/i/
        i A ! mod | "key " temp ! list ! join = key;
        seen key ! get = count;
        count {1 count ! add | seen key temp ! set;} {seen key B ! set;} ! if;
    } ! each;
    0 = total;
    seen {/key/ seen key ! get | total temp ! add;} ! each;
    total = return;
} = NAME;
''', '''{/n/
    n ! float = x; 0 = steps;
    {x 1.5 ! greater = return;} {
        x A ! add ! sqrt | temp 0.B ! multiply | temp 1 ! subtract ! abs = x;
        steps 1 ! add;
        steps 20 ! greater | temp {0 = x;} ! if;
    } ! while;
    steps ! EARLIER = return;
} = NAME;
''']

USE = '''A size ! add ! NAME = NAME-result;
checksum NAME-result ! add;
NAME-result B ! greater | temp {stdout "NAME gives " NAME-result "\\n" ! write;} ! if;

'''


def program(lines: int, seed: int) -> str:
    chance, cheap = random.Random(seed), 'rule-0'
    parts = [f'args ! len | temp 5 ! add = size;\n{seed} = checksum;\n']
    written = 3
    while written < lines:
        name = f'rule-{len(parts) - 1}'
        function = chance.choice(FUNCTIONS) if len(parts) > 1 else CHEAP
        part = (function + USE).replace('EARLIER', cheap).replace('NAME', name)
        parts.append(part.replace('A', str(chance.randint(2, 19))).replace('B', str(chance.randint(20, 59))))
        cheap = name if function is CHEAP else cheap
        written += part.count('\n')
    return ''.join(parts) + 'stdout checksum "\\n" ! write;\n'


def build_seconds(enigma: str, lines: int, ending: str, folder: Path) -> float:
    # A seed of its own keeps each build from finding its executable in the cache.
    source, executable = folder / f'lines-{lines}.enigma', folder / f'lines-{lines}'
    source.write_text(program(lines, time.time_ns() % 10**9) + ending)
    start = time.monotonic()
    subprocess.run([enigma, 'build', source, '-o', executable], check=True)
    seconds = time.monotonic() - start
    if subprocess.check_output([executable]) != subprocess.check_output([enigma, 'run', '--interpret', source]):
        sys.exit(f'the executable of {lines} lines does not print what the evaluator does')
    return seconds


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument('--enigma', type=os.path.abspath, default='target/release/enigma')
    parser.add_argument('--print', type=int, metavar='LINES', help='only print a program of this many lines')
    parser.add_argument('--code', action='store_true', help='end each program with a use of computed `code`')
    options = parser.parse_args()
    ending = 'zero ! readall ! code = made; ! made;\n' if options.code else ''
    if options.print:
        print(program(options.print, seed=1) + ending, end='')
        return 0
    with tempfile.TemporaryDirectory() as folder:
        # The first build also compiles the runtime.
        _, short, long = (build_seconds(options.enigma, lines, ending, Path(folder)) for lines in (10, 1_000, 10_000))
    print(f'1,000 lines: {short:.1f} s; 10,000 lines: {long:.1f} s (bar {BAR_SECONDS}), '
          f'{long / short:.1f}x as long (bar {BAR_RATIO})')
    return 1 if long > BAR_SECONDS or long > BAR_RATIO * short else 0


if __name__ == '__main__':
    sys.exit(main())
