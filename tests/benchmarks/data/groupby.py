import csv
import sys


def main() -> None:
    products: dict[str, dict[str, float]] = {}
    rows = csv.reader(sys.stdin)
    next(rows)
    for row in rows:
        quantity = int(row[4])
        product = products.get(row[3])
        if product is None:
            product = products[row[3]] = {'orders': 0, 'units': 0, 'revenue': 0}
        product['orders'] += 1
        product['units'] += quantity
        product['revenue'] += float(row[5]) * quantity
    for name, product in sorted(products.items()):
        print(f"{name},{product['orders']},{product['units']},{product['revenue']:.2f}")


main()
