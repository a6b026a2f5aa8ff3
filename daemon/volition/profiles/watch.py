"""How a running daemon learns of another person, model, strategy, pace or switch: by looking at files.

Whatever goes wrong, the model is the chosen person's own or a pretrained one, and never another person's.
"""

from contextlib import suppress
from pathlib import Path

from volition.home import home
from volition.profiles.index import Index
from volition.profiles.selection import ModelChoice, selected
from volition.profiles.store import INDEX, Profile
from volition_models.errors import VolitionError
from volition_models.model import Model
from volition_models.pretrained import pretrained_model
from volition_models.recipes.base import DEFAULT_PACE
from volition_models.states import Strategy
from volition_models.switch import DEFAULT_SWITCH, SwitchSettings

PRETRAINED = "pretrained"
_GONE = "The chosen person's profile has been removed. Choose someone else."
"""It names nobody, since it goes into the log."""

_Stamp = tuple[int, int, int, int] | None


def describe(person: str, number: int | None) -> str:
    """What the status stream calls a person's model."""
    return f"{person}, {PRETRAINED}" if number is None else f"{person}, model {number}"


def _stamp(path: Path) -> _Stamp:
    try:
        found = path.stat()
    except OSError:
        return None
    return found.st_ino, found.st_size, found.st_mtime_ns, found.st_ctime_ns


class ModelWatch:
    """The model and settings that the daemon with that stream prefix should be using now."""

    model: Model
    pace: float
    switch: SwitchSettings
    description: str
    """Whose model it is and which, for the status stream."""
    problem: str
    """Why it is not the one that was asked for, or empty."""

    def __init__(self, name: str) -> None:
        self._name, self._home = name, home()
        self._choice = selected(name) or (ModelChoice(), 0)
        self._watched: dict[Path, _Stamp] = {}
        self._loaded: _Stamp | Strategy = None
        """The file that `model` was read from, or the strategy whose pretrained model it is."""
        self._own = False
        """Whether `model` was read from the profile since it was chosen, and so may be kept through a fault."""
        self._load()

    def poll(self) -> bool:
        """Look at the choice and two files' dates, and at more only if they changed. True for a new model or pace."""
        if (choice := selected(self._name, self._home) or self._choice) != self._choice:
            self._choice, self._own = choice, False
        elif all(_stamp(path) == seen for path, seen in self._watched.items()):
            return False
        before = self.model, self.pace
        self._load()
        return before != (self.model, self.pace)

    def _load(self) -> None:
        selection, self._watched, self.problem = self._choice[0], {}, ""
        if not selection.folder:
            self._use_nobody(selection.strategy)
            return
        profile = Profile(self._home / "profiles" / selection.folder, "the chosen person")
        index_path = self._watch(profile.folder / INDEX)
        try:
            index = profile.index()
        except VolitionError as error:
            gone = self._watched[index_path] is None
            if gone or not self._own:
                self._use_nobody(selection.strategy)
            self._refuse(VolitionError(_GONE) if gone else error)
        else:
            self._use_person(Profile(profile.folder, index.name), index)

    def _use_nobody(self, strategy: Strategy) -> None:
        self._use_pretrained(strategy)
        self.pace, self.switch, self.description, self._own = DEFAULT_PACE, DEFAULT_SWITCH, PRETRAINED, False

    def _use_person(self, profile: Profile, index: Index) -> None:
        self.pace, self.switch = index.pace, index.switch
        try:
            self._use_version(profile, index, index.active)
        except VolitionError as error:
            if not (self._own and self.model.recipe.strategy == index.strategy):
                self._fall_back(profile, index)
            self._refuse(error)

    def _fall_back(self, profile: Profile, index: Index) -> None:
        """Take the person's nearest earlier model of the same strategy that opens, or else the pretrained one."""
        for number in range((index.active or 1) - 1, 0, -1):
            with suppress(VolitionError):
                self._use_version(profile, index, number)
                if self.model.recipe.strategy == index.strategy:
                    return
        self._use_version(profile, index, None)

    def _use_version(self, profile: Profile, index: Index, number: int | None) -> None:
        if number is None:
            self._use_pretrained(Strategy(index.strategy))
        elif (stamp := self._watched[self._watch(profile.model_path(number))]) is None or stamp != self._loaded:
            self.model, self._loaded = profile.model(number), stamp
        self.description, self._own = describe(profile.name, number), True

    def _use_pretrained(self, strategy: Strategy) -> None:
        if self._loaded != strategy:
            self.model, self._loaded = pretrained_model(strategy), strategy

    def _watch(self, path: Path) -> Path:
        self._watched[path] = _stamp(path)  # before reading, so that a change in between is seen next time
        return path

    def _refuse(self, error: VolitionError) -> None:
        self.problem = f"{error} In use meanwhile: {self.description}."
        if isinstance(error.__cause__, PermissionError):  # on Windows it passes, and no date shows when: try again
            self._watched = dict.fromkeys(self._watched)
