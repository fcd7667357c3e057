"""Prints a web server's access log, with a few lines of other kinds."""
import random
import sys

chance = random.Random(7)
sections = 'shop search account help news images api cart'.split()
for number in range(int(sys.argv[1])):
    if number % 40 == 0:
        print(f'worker {chance.randrange(16)} has been restarted')
        continue
    client = f'10.{chance.randrange(256)}.{chance.randrange(256)}.{chance.randrange(256)}'
    time = f'{chance.randint(1, 28):02}/Mar/2025:{chance.randrange(24):02}:{chance.randrange(60):02}:00 +0000'
    request = f'{chance.choice(["GET", "GET", "POST"])} /{chance.choice(sections)}/{chance.randrange(9999)} HTTP/1.1'
    status = chance.choice([200] * 12 + [301, 404, 404, 500])
    print(f'{client} - - [{time}] "{request}" {status} {chance.randrange(90000)} "-" "browser/5.0 (X11)"')
