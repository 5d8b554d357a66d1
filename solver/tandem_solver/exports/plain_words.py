"""Messages for the reader of a report, who sees neither the command's flags nor the ids of nodes.

The web page's `wording.js` says the same, and a test holds the two together.
"""

import re

# The keys that messages use for options, and the labels of their fields on the page.
_LABELS = {
    "max_workload": "Highest workload for a vehicle",
    "max_singletons": "Loops with one station",
    "max_conveyor_length": "Longest conveyor",
    "max_moves": "Stations that may change loop",
    "together": "Must share a loop",
    "apart": "Must not share a loop",
    "clearance": "Space between loops",
    "stand_room": "Room at a stand",
}
_ID = r"""(?:'[^']*'|"[^"]*")"""
_NODES = re.compile(rf"(node )?{_ID}(?:(?:-| to | with | along ){_ID})* (?=\(x -?\d)")
_ROLE = re.compile(r"""--column (["'])(.*?)=(\w+)\1""")
_FLAG = re.compile(r"(?<![^\s(])--([a-z][a-z-]*)(?: (point|comma|hour|mm|keep|none|all)\b)?")
_KEY = re.compile(r"(?<![^\s(])[a-z]+(?:_[a-z]+)+\b")
# These keys are plain words too, except in a list of what to relax or lower.
_RELAXED = re.compile(r"(?<=Relax |Lower ).*?(?=, or )")


def plainly(message: str) -> str:
    message = _NODES.sub(lambda found: "the point " if found[1] else "", message)
    message = _ROLE.sub(lambda found: f"the role “{found[3].replace('_', ' ')}” for “{found[2]}”", message)
    message = _FLAG.sub(_option, message)
    message = _RELAXED.sub(lambda found: re.sub(r"\w+", _label, found[0]), message)
    message = _KEY.sub(_label, message)
    message = re.sub(
        r"\b([Pp])ass (?=the (option|role) “)", lambda found: "Use " if found[1] == "P" else "use ", message
    )
    return re.sub(r"(^|\. )the (?=(option|role) “)", r"\1The ", message)


def _option(flag: re.Match[str]) -> str:
    name = "Column roles" if flag[1] == "column" else flag[1].replace("-", " ").capitalize()
    return f"the option “{name}: {flag[2]}”" if flag[2] else f"the option “{name}”"


def _label(key: re.Match[str]) -> str:
    return f"“{_LABELS[key[0]]}”" if key[0] in _LABELS else key[0]
