import sys
def grow(depth: int) -> "list | None": return [grow(depth - 1), grow(depth - 1)] if depth else None
def count(tree: "list | None") -> int: return 1 + count(tree[0]) + count(tree[1]) if tree else 1
print(sum(count(grow(int(sys.argv[1]))) for _ in range(40)))
