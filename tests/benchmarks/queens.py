import sys
def place(size: int, row: int, files: list[bool], rising: list[bool], falling: list[bool]) -> int:
    if row == size: return 1
    found = 0
    for col in range(size):
        r, f = row + col, row + size - col
        if not (files[col] or rising[r] or falling[f]):
            files[col] = rising[r] = falling[f] = True
            found += place(size, row + 1, files, rising, falling)
            files[col] = rising[r] = falling[f] = False
    return found
size = int(sys.argv[1])
print(place(size, 0, *([False] * 2 * size for _ in range(3))))
