import sys
def main() -> None:
    lines, words, word, longest = 0, 0, "", ""
    for line in sys.stdin:
        for c in line:
            if c == "\n": lines += 1
            if c != "\n" and c != " ": word += c
            elif word:
                words += 1
                if len(word) > len(longest): longest = word
                word = ""
    print(lines, words, longest)
main()
