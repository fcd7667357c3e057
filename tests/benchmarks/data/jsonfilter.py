import json
import sys


def main() -> None:
    sys.stdout.reconfigure(encoding='utf-8')
    for account in json.loads(sys.stdin.buffer.read()):
        if account['active'] and account['balance'] > 5000 and 'paid' in account['tags']:
            summary = {'city': account['address']['city'], 'id': account['id'], 'tags': account['tags']}
            print(json.dumps(summary, ensure_ascii=False, separators=(',', ':')))


main()
