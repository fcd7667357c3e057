"""Prints one JSON array of accounts."""
import json
import random
import sys

chance = random.Random(6)
cities = ['Oslo', 'Malmö', 'Lyon', 'Porto', 'Gdańsk', 'Turin', 'Ghent', 'Cork']
tags = 'new trial paid late staff beta mobile archived'.split()
accounts = [{'id': number, 'name': f'account-{chance.randrange(10 ** 6)}', 'active': chance.random() < 0.7,
             'balance': chance.randrange(10 ** 6) / 100, 'tags': chance.sample(tags, chance.randrange(4)),
             'address': {'city': chance.choice(cities), 'street': f'Street {chance.randrange(900)}', 'floor': None},
             'note': 'said "hello"\n' if number % 50 == 0 else 'nothing to report so far'}
            for number in range(int(sys.argv[1]))]
sys.stdout.buffer.write(json.dumps(accounts, ensure_ascii=False).encode())
