import sys
def fib(n: int) -> int: return fib(n - 1) + fib(n - 2) if n > 1 else n
print(fib(int(sys.argv[1])))
