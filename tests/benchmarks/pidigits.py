import sys
def main(wanted: int) -> None:
    q, r, t, total = 1, 180, 60, 0
    for i in range(2, wanted + 2):
        u = 3 * (3 * i + 1) * (3 * i + 2)
        digit = (q * (27 * i - 12) + 5 * r) // (5 * t)
        q, r, t = 10 * i * (2 * i - 1) * q, 10 * u * (q * (5 * i - 2) + r - digit * t), t * u
        total += digit
    print(total)
main(int(sys.argv[1]))
