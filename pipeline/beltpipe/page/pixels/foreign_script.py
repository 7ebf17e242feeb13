"""Noticing a script that the OCR model does not know, such as Cyrillic for the usual model.

The model leaves out the letters that it does not know, and gives Latin look-alikes for the rest, with
confidence. So words that have lost letters show the script, and its look-alikes are then not believed.
"""

import re
import unicodedata
from collections.abc import Sequence

from beltpipe.page import boxes, ocr
from beltpipe.page.cache import OCR_MODEL_VARIABLE
from beltpipe.page.doubts import TextDoubt, doubt_reading
from beltpipe.page.model import UNKNOWN, Word
from beltpipe.page.pixels.text_runs import TextRun

MAX_LETTER_WIDTH = 1.15  # on average over a word, in heights of a capital
MIN_WORD_EM = 2.0  # a shorter word tells nothing of its script
MIN_FOREIGN_WORDS = 2
MIN_FOREIGN_SHARE = 0.4
# Letters that the model does not give for Cyrillic ones, so that a word with one of them is truly Latin.
_ONLY_LATIN = re.compile("[DFGLQSVYZdfijlqstvz]")
_CURE = f"Name a recognition model for that script in {OCR_MODEL_VARIABLE}."


def is_wide(char: str) -> bool:
    return unicodedata.east_asian_width(char) in "WF"


def check_letter_count(text: str, run: TextRun) -> str:
    """Return a doubt if a word's ink has clearly more letters than its reading, or else ""."""
    count = len(text) + sum(map(is_wide, text))
    if text and count < len(run.letters) and run.width > MAX_LETTER_WIDTH * run.line[1] * (count + 0.5):
        return doubt_reading(text, "whose ink has more letters")
    return ""


def doubt_foreign_script(words: Sequence[Word], typed: Sequence[Word] = ()) -> None:
    """If the words of one picture are in an unknown script, replace their letters by � and doubt them.

    Print that OCR could not read at all comes as a word with no text. `typed` are words of the text layer,
    hidden or not. Their letters show the script too, and one that lies on a word gives that word its text.
    """
    foreign = [word for word in typed if not word.text.isascii() and _has_unknown_letters(word.text)]
    long = [
        w for w in words if max(boxes.size(w.box)) > MIN_WORD_EM * w.size and not re.search(r"\d", w.text)
    ]
    lost = [word for word in long if word.doubts or not any(map(str.isalpha, word.text))]
    lettered = sum(any(map(str.isalpha, word.text)) for word in typed)
    if not any(
        len(own) >= max(MIN_FOREIGN_WORDS, MIN_FOREIGN_SHARE * among)
        for own, among in ((lost, len(long)), (foreign, lettered))
    ):
        return
    for word in words:
        is_lost = word in lost or (word.doubts and any(map(str.isalpha, word.text)))
        if is_lost or (re.search("[A-Za-z]", word.text) and not _ONLY_LATIN.search(word.text)):
            looks = f", which takes it for “{word.text}”" * bool(word.text)
            own = [each.text for each in foreign if boxes.holds(word.box, (each.x, each.y))]
            masked = re.sub(r"[^\W\d]", UNKNOWN, word.text)
            word.text, word.doubts = " ".join(own) or (masked if UNKNOWN in masked else UNKNOWN), ()
            word.add_doubts(
                TextDoubt.SCRIPT.saying(f"Its script seems unknown to the OCR model{looks}. {_CURE}")
            )


def _has_unknown_letters(text: str) -> bool:
    return not ocr.alphabet().issuperset(char for char in text if char.isalpha())
