"""The two ways in which a command fails with a message and no traceback."""


class Refusal(Exception):
    """The study or an extract cannot be used (exit status 2).

    Each problem names the file, the column or key, the cause and the fix, and never a person id.
    """

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)


class BuildFailure(Exception):
    """The input was accepted, but a model or one of the rules that every build tests failed (exit status 1)."""
