"""How Tandem runs HiGHS: silently, and on the calling thread alone, so that a worker may fork."""

import highspy

# Presolve cannot be interrupted, and gains nothing on programs that are solved again and again.
_ALWAYS: dict[str, float | str] = {"output_flag": False, "threads": 1, "presolve": "off"}


def new_highs(**options: float | str) -> highspy.Highs:
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in (_ALWAYS | options).items():
        highs.setOptionValue(name, value)
    return highs


def run_highs(highs: highspy.Highs) -> highspy.HighsModelStatus:
    if (
        highs.run() == highspy.HighsStatus.kError
        and highs.getModelStatus() == highspy.HighsModelStatus.kNotset
    ):
        # The caller's own code has run HiGHS on this thread, with another number of threads.
        highspy.Highs.resetGlobalScheduler(True)
        highs.run()
    return highs.getModelStatus()
