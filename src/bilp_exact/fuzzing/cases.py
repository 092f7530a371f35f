"""What a campaign tries. A case depends on the seed and on its number alone."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from bilp_exact.adapters.adapter import Profile, Variations
from bilp_exact.adapters.options import Options, Value
from bilp_exact.fuzzing.generation import FAMILIES, SHAPES, build
from bilp_exact.fuzzing.generation.choices import Choices, seeded
from bilp_exact.fuzzing.generation.mutation import mutant
from bilp_exact.fuzzing.generation.options import KINDS, ModelOptions
from bilp_exact.model.editable import EditableModel

_ONE_SHAPE_IN = 4


class Problem(NamedTuple):
    """A model, with the solver's options for it."""

    model: EditableModel
    options: Options


@dataclass(frozen=True)
class Recipe:
    """All that a worker needs to make one model, and to choose the solver's options for it.

    A `source` that is a model is mutated, unless the case `is_verbatim`. Each run gets one value of
    each of the user's `variations` and, with a `profile`, some of that one's under the `options`.
    """

    name: str
    source: ModelOptions | EditableModel
    options: Options
    variations: Variations
    profile: Profile | None
    is_verbatim: bool
    is_judged: bool

    def build(self) -> EditableModel:
        if isinstance(self.source, ModelOptions):
            return build(seeded(self.name), self.source)
        return self.source if self.is_verbatim else mutant(seeded(self.name), self.source)

    @property
    def may_flip_signs(self) -> bool:
        """Whether a copy may leave the family. One that was named may be all the solver takes."""
        return isinstance(self.source, EditableModel) or self.source.families == FAMILIES

    def draw_options(self, choose: Choices) -> Options:
        own = {name: choose.pick(values) for name, values in self.variations.items()}
        if self.profile is None:
            return {**self.options, **own}
        # A heuristic often finds the optimum before a wrong reduction cuts it off.
        varied: dict[str, Value] = dict(self.profile.heuristics_off) if choose.one_in(2) else {}
        settings = [(name, x) for name, xs in self.profile.variations.items() for x in xs]
        varied.update(choose.some(settings, 0, 4))
        return {**varied, **self.options, **own}


@dataclass(frozen=True)
class Plan:
    """The cases of a campaign: generated models, or else the `parents` and then their mutants."""

    models: ModelOptions
    seed: int = 0
    parents: Sequence[Problem] = ()
    options: Options = field(default_factory=dict)
    vary_options: bool = False
    judge_all: bool = False
    variations: Variations = field(default_factory=dict)

    def recipe(self, number: int, profile: Profile) -> Recipe:
        recipe = Recipe(
            name=f"{self.seed}/{number}",
            source=self._models_for(number, profile),
            options=self.options,
            variations=self.variations,
            profile=profile if self.vary_options else None,
            is_verbatim=number < len(self.parents),
            is_judged=self.judge_all or number < len(self.parents),
        )
        if not self.parents:
            return recipe
        model, options = self.parents[number % len(self.parents)]
        return replace(recipe, source=model, options={**options, **self.options})

    def _models_for(self, number: int, profile: Profile) -> ModelOptions:
        """The models to draw from. Where the user did not choose, they suit the solver."""
        models = self.models
        if models.families == FAMILIES and (number + 1) % _ONE_SHAPE_IN == 0:
            models = replace(models, families=SHAPES)
        if profile.kinds is None or models.kinds != KINDS:
            return models
        return replace(models, kinds=tuple(profile.kinds), bounded=True)
