"""Prints orders as CSV. Some customers' names need quotes."""
import csv
import random
import sys

chance = random.Random(5)
regions = 'north south east west centre coast hills islands'.split()
customers = [f'Shop {number}, Ltd' if number % 3 == 0 else f'Shop {number}' for number in range(5000)]
rows = csv.writer(sys.stdout, lineterminator='\n')
rows.writerow(['date', 'customer', 'region', 'product', 'quantity', 'price'])
for _ in range(int(sys.argv[1])):
    rows.writerow([f'2025-{chance.randint(1, 12):02}-{chance.randint(1, 28):02}', chance.choice(customers),
                   chance.choice(regions), f'item-{chance.randrange(250)}', chance.randint(1, 19),
                   f'{chance.randint(1, 199)}.{chance.randrange(100):02}'])
