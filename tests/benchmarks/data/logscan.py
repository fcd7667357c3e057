import re
import sys
from collections import Counter


def main() -> None:
    pattern = re.compile(r'"(GET|POST) /([a-z]+)\S* HTTP/1\.1" (\d{3}) (\d+)')
    counts: Counter[str] = Counter()
    sizes: Counter[str] = Counter()
    for line in sys.stdin:
        if found := pattern.search(line):
            method, section, status, size = found.groups()
            key = f'{method} {section} {status}'
            counts[key] += 1
            sizes[key] += int(size)
    for name in sorted(counts):
        print(name, counts[name], sizes[name])


main()
