"""What the words in a header row say about their columns. They are evidence, never the verdict."""

import re
from collections.abc import Sequence
from itertools import combinations

# Pairs of headings for the two ends of a tie, the surest first.
_ENDS = [
    tuple(pair.split("/"))
    for pair in re.findall(
        r"\S+",
        """source/target from/to ego/alter src/dst src/dest src/tgt src/trg source/destination
        origin/destination sender/receiver sender/recipient donor/recipient giver/receiver
        actor/receiver actor/recipient actor/partner nominator/nominee caller/callee
        follower/followee parent/child tail/head i/j u/v von/nach quelle/ziel origen/destino
        source/cible vertex1/vertex2 node1/node2""",
    )
]
_FILLER = re.compile(r"^(node|id)(?=...)|(node)?(id|name|label)$|node$")
_WEIGHT = re.compile(
    r"weights?|w|wt|values?|counts?|strength|n|freq|frequency|duration|intensity|ties?|score"
    r"|gewicht|poids|peso"
)
_AMOUNT = re.compile(
    r"(n|num|numberof|noof|total)?(interactions|contacts|calls|messages|e?mails|meetings|times)"
    r"|amount|volume|flow|anzahl|häufigkeit|stärke|wert|valeur|valor|frecuencia|fréquence"
    r"|gewichtung|waga|вес|重み|权重|ağırlık"
)
_IS_TIE = re.compile(r"(is|has)?a?(tied?|link(ed)?|edge|connect(ed|ion)|exists?|adjacent)")
_RELATION = re.compile(r"(^|is|are|has)(friends?|friendship|knows?|present)$|(?<!par)ties?$|link$")
_TIME = re.compile(
    r"t|ts|(start|end|unix|contact)?(date|time|datetime)(stamp|step)?|day|year|onset|start"
)
_DESCRIPTION = re.compile(
    r"wave|layer|round|period|phase|session|season|week|month|year|type|kind|class|group|same"
    r"|recipro|mutual|directed|welle|jahr|vague|année|^ola$|^año|^tipo|^typ$|gender|^sex|^age|geschlecht"
)
_INDEX = re.compile(r"|unnamed\d+|(edge|row)?(id|index|idx|no|nr|key|number)|row")
_NODE = re.compile(r"(node|vertex|v|n|id|person|user|protein|gene|actor|author|player)(id)?.?")
_NOMINATION = re.compile(
    r"nomin|^nom$|friend|choice|neighbo|alter|contact|partner|target"
    r"|freund|wahl|amig|^amie?s?$|amic|vriend|arkadaş|elecci|choix|scelta|escolha|друг|友"
)
_DISLIKE = re.compile(
    r"\b(dislik|disl\b|reject|enem|avoid|least|hate|bull(y|ie)|conflict|negativ|foes?\b|worst"
    r"|not\b|never|don.?t\b|wouldn.?t\b|nicht\b|ungern|ablehn|abwahl|abgelehnt|wenigsten|feind"
    r"|pas\b|rejet|moins\b|rechaz|rejei|menos\b|não\b|non\b|rifiut|meno\b|niet\b|minst"
    r"|no (te|me|le|qu|gust|eleg|dese)|istem[ei]|sevme|не\b)|嫌|苦手|たくない|不"
)
# Stricter than _DISLIKE, since "non-kin" or "never met" may well be a kind of tie.
_HOSTILE = re.compile(
    r"\b(dislik|disl\b|reject|enem(y|ies|ig|ist)|enmity|avoid|hat(e[sd]?|red)\b|bull(y|ie)|conflict"
    r"|negativ|foes?\b|hostil|antagon|agonistic|aggress|fight|attack|rival|adversar|distrust"
    r"|mistrust|disesteem|blame|quarrel|feud|antipath|animosit|oppos(es?|ed|ition)\b|unfriend"
    r"|threat(s|ens?)?\b|victimi[sz]|harass|insult"
    r"|least (liked?|fav)|liked? least|(not|don.?t|doesn.?t) (like|trust|get (on|along))"
    r"|ablehn|abgelehnt|feind|konflikt|streit|rejet|conflit|ennemi|rechaz|rejei|inimig|rifiut"
    r"|nemic|vijand)|嫌|苦手|敌"
)
_DENIED = re.compile(r"\b(no|not|non|never|without|kein\w*|ohne|sans|sin|sem|post)[ -]?$")
_UNIT = re.compile(
    r"(ego|alter|source|target|respondent|from|to)?"
    r"(class(room|e)?|school|team|village|site|colony|cohort|group|troop|herd|household|section"
    r"|room|grade|course|unit|plot|pen|tank|cage|enclosure|aviary|pack|flock|population"
    r"|(net(work)?|graph)(?=id|no|nr|number)"
    r"|community|firm|company|camp|klasse|schule|gruppe|groupe|grupo|clase|turma|école|escuela)"
    r"(id|no|nr|number|name|code|[12ab])?"
)
_RANK = re.compile(
    r"best|first|second|third|fourth|fifth|sixth|erste.?|zweite.?|dritte.?|\d+(st|nd|rd|th)?"
)
_MEANINGLESS = re.compile(r"|[vxqc]|col(umn)?|var|field|unnamed|spalte")
_SUMMARY = re.compile(
    r"((grand|row|col|column) )?(totals?|sums?|all|mean|average|(in|out)?[- ]?degree)|summe|gesamt"
    r"|totale?s?|somme|suma|toplam|合計|итого|σ|(choices |votes |nominations )?(received|given)"
)
_MOST_COLUMNS = 60


def plain(heading: str) -> str:
    return re.sub(r"[\W_]+", "", heading[:200].casefold())


def named_ends(header: Sequence[str]) -> tuple[int, int] | None:
    """The source and target columns, if the header uses well-known words for them."""
    words = [plain(heading) for heading in header[:_MOST_COLUMNS]]
    for spelled in (words, [_FILLER.sub("", word) for word in words]):
        for source, target in _ENDS:
            if source in spelled and target in spelled:
                return spelled.index(source), spelled.index(target)
    return None


def names_both_ends(row: Sequence[str]) -> bool:
    return named_ends(row) is not None


def paired_headings(header: Sequence[str]) -> list[tuple[int, int]]:
    """Columns headed like "person 1" and "person 2", or "gene A" and "gene B"."""
    words = [plain(heading) for heading in header[:_MOST_COLUMNS]]
    return [
        (left, right)
        for (left, one), (right, other) in combinations(enumerate(words), 2)
        if one[:-1] == other[:-1] != ""
        and (one == other or one[-1] + other[-1] in ("12", "ab", "ij", "xy"))
    ]


def weight_column(header: Sequence[str], free: Sequence[int]) -> int | None:
    """The column among `free` whose heading best suggests a weight."""
    words = {column: plain(header[column]) for column in free}
    for pattern in ("weights?", ".*weight.*", _WEIGHT, _AMOUNT):
        for column, word in words.items():
            if re.fullmatch(pattern, word) and "unweighted" not in word:
                return column
    return None


def stem(heading: str) -> str:
    """What "Friend 1", "friend2" and "Best friend" have in common."""
    word = _RANK.sub("", plain(heading))
    if not _MEANINGLESS.fullmatch(word):
        return word
    # V1 and V2 have nothing in common, while Q3_1 and Q3_2 are parts of one question.
    numbers = re.findall(r"\d+", heading)
    return word + numbers[0] if numbers else plain(heading)


def is_first(heading: str) -> bool:
    return re.findall(r"\d+", heading)[-1:] == ["1"]


def is_ranked(heading: str) -> bool:
    return stem(heading) != plain(heading)


def says_tie(heading: str) -> bool:
    """Whether the heading asks if there is a tie."""
    return _IS_TIE.fullmatch(plain(heading)) is not None


def names_relation(heading: str) -> bool:
    """Whether a 0 in this column could as well mean no tie as another kind of tie."""
    return _RELATION.search(plain(heading)) is not None and not describes(heading)


def describes(heading: str) -> bool:
    return _DESCRIPTION.search(plain(heading)) is not None or is_time(heading)


def is_time(heading: str) -> bool:
    return _TIME.fullmatch(plain(heading)) is not None


def is_index(heading: str) -> bool:
    return _INDEX.fullmatch(plain(heading)) is not None


def is_node(heading: str) -> bool:
    return _NODE.fullmatch(plain(heading)) is not None


def is_familiar(heading: str) -> bool:
    """Whether it is a well-known word for something that is not a node."""
    word = plain(heading)
    return len(word) > 2 and bool(_WEIGHT.fullmatch(word) or _TIME.fullmatch(word))


def is_nomination(heading: str) -> bool:
    return _NOMINATION.search(stem(heading)) is not None and not is_dislike(heading)


def _words(heading: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])|[_\d]", " ", heading[:300]).casefold()


def is_dislike(heading: str) -> bool:
    return (
        heading[:1] in ("-", "−") or bool(_DISLIKE.search(_words(heading))) or is_hostile(heading)
    )


def is_hostile(relation: str) -> bool:
    """
    >>> [is_hostile(each) for each in ("Conflict", "no conflict", "non-aggressive")]
    [True, False, False]
    """
    words = _words(relation)
    return any(not _DENIED.search(words[: found.start()]) for found in _HOSTILE.finditer(words))


def names_unit(heading: str) -> bool:
    """Whether it is a class, a site or the like, which may number its own members."""
    return _UNIT.fullmatch(plain(heading)) is not None


def is_summary(label: str) -> bool:
    return _SUMMARY.fullmatch(label.casefold().rstrip(":")) is not None


def is_total(label: str) -> bool:
    return label.lower().rstrip(":") in ("total", "totals", "grand total")
