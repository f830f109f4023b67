"""The options of an article."""

from typing import Any, Literal, Self

from pydantic import ValidationError, field_validator, model_validator

from tieline.models.catalogue import MODELS, ModelName, models_with
from tieline.option_fields import Options, like, option
from tieline.refusals import describe_invalid
from tieline.regression.options import Aim, FitOptions

WAYS = {"both": "Apart, and all together", "apart": "Each apart", "together": "All together"}


class ArticleOptions(Options):
    """Every field has a default, and they give what most articles print."""

    models: list[ModelName] = option(
        ["nrtl", "uniquac"], "Models", min_length=1, labels={n: m.title for n, m in MODELS.items()}
    )
    """Each is fitted to every system."""
    temperatures: Literal["both", "apart", "together"] = option("both", "Temperatures", labels=WAYS)
    """Fitted apart, each temperature has its own parameters. Together, all share one set."""
    uncertainty: float | None = option(
        None, "Standard uncertainty", unset="from the files", ge=1e-7, le=0.1
    )
    """Of a fraction for which its file states none, on that file's basis. D and S get theirs
    from it."""
    alpha: float | Literal["fit"] = like(FitOptions, "alpha", 0.2)
    aim: Aim = like(FitOptions, "aim", "closest")
    objective: Literal["composition", "distribution"] = option("composition", "Objective")
    """What is minimised: composition matches the tie lines, and distribution also trace amounts."""
    seed: int = like(FitOptions, "seed", 1)

    def for_model(self, model: str) -> FitOptions:
        shared = {"aim", "objective", "seed"} | ({"alpha"} & {*MODELS[model].extras})
        return FitOptions(model=model, **self.model_dump(include=shared))

    @field_validator("models")
    @classmethod
    def _once_each(cls, models: list[str]) -> list[str]:
        return [*dict.fromkeys(models)]

    @model_validator(mode="before")
    @classmethod
    def _free_alpha(cls, given: Any) -> Any:
        is_for_simulator = isinstance(given, dict) and given.get("aim") == "simulation"
        return {"alpha": "fit"} | given if is_for_simulator else given

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        try:
            FitOptions(alpha=self.alpha)
            for model in self.models:
                self.for_model(model)
        except ValidationError as error:
            raise ValueError(describe_invalid(error)) from None
        has_alpha = {*self.models} & {*models_with("alpha")}
        if not has_alpha and self.alpha != FitOptions(aim=self.aim).alpha:
            raise ValueError("alpha: only NRTL has α, and it is not among the models")
        return self
