"""Names and lists as they read inside a sentence."""

from collections.abc import Iterable, Sequence

_LONGEST_LIST = 130  # letters; a longer list of names is counted instead
_NUMBERS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")


def quoted(name: str) -> str:
    """A name in quotation marks."""
    return f"‘{name}’"


def joined(parts: Iterable[str], last: str = "and") -> str:
    """Such as "a, b and c"."""
    *earlier, final = parts
    return f"{', '.join(earlier)} {last} {final}" if earlier else final


def named(names: Sequence[str], plural: str = "candidates", last: str = "and") -> str:
    """Some names in quotation marks or, if they would fill the sentence, how many they are."""
    listed = joined(map(quoted, names), last)
    if len(names) == 1 or len(listed) <= _LONGEST_LIST:
        return listed
    return f"{counted(len(names))} {plural}"


def counted(count: int) -> str:
    """A small number as a word, so that it isn't taken for one of the figures."""
    return _NUMBERS[count] if count < len(_NUMBERS) else str(count)


def capitalised(sentence: str) -> str:
    """With a capital first letter, and the rest as it is."""
    return sentence[:1].upper() + sentence[1:]


def agreeing(names: Sequence[str], singular: str, plural: str) -> str:
    """The form of a word that agrees with some names."""
    return singular if len(names) == 1 else plural
