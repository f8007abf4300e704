import re


def levenshtein(a, b):
    row = list(range(len(b) + 1))
    for i, x in enumerate(a, 1):
        corner, row[0] = row[0], i
        for j, y in enumerate(b, 1):
            corner, row[j] = row[j], min(row[j] + 1, row[j - 1] + 1, corner + (x != y))
    return row[-1]


def nearest(stored, query, most):
    def order(index):
        length = len(stored[index])
        return levenshtein(stored[index], query), abs(length - len(query)), length, index

    return [(i, order(i)[0]) for i in sorted(range(len(stored)), key=order)[:most]]


EXACT, PREFIX, SUFFIX, INSIDE, APPROXIMATE = range(5)


def matches(question, cells):
    """For words of plain letters with no plural ending, and at most five cells."""

    def kind(span, words):
        key, whole = "".join(span), "".join(words)
        if key == whole:
            return EXACT
        runs = [
            PREFIX if start == 0 else SUFFIX if end == len(words) else INSIDE
            for start in range(len(words))
            for end in range(start + 1, len(words) + 1)
            if len(key) >= 3 and words[start] == span[0] and "".join(words[start:end]) == key
        ]
        if runs:
            return min(runs)
        close = 200 * levenshtein(key, whole) < 15 * (len(key) + len(whole))
        return APPROXIMATE if close else None

    tokens, found = re.findall(r"\w+", question), []
    for start in range(len(tokens)):
        for end in range(start + 1, len(tokens) + 1):
            for cell in cells:
                if (how := kind(tokens[start:end], cell.split())) is not None:
                    found.append((start, end, cell, how))

    def supersedes(other, match):
        if other[2] != match[2] or other[:2] == match[:2]:
            return False
        around = other[0] <= match[0] and other[1] >= match[1]
        within = other[0] >= match[0] and other[1] <= match[1]
        if match[3] == EXACT:
            return around and other[3] == EXACT
        return around or (within and other[3] == EXACT)

    return {match for match in found if not any(supersedes(other, match) for other in found)}
