import sys
def main(limit: int) -> None:
    prime, count = [], 0
    while len(prime) < limit: prime.append(True)
    for p in range(2, limit):
        if prime[p]:
            count += 1
            for m in range(p * p, limit, p): prime[m] = False
    print(count)
main(int(sys.argv[1]))
