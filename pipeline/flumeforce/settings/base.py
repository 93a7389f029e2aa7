"""What every section of campaign.toml is built from."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from typing import Annotated, Any, ClassVar, Literal, NamedTuple, TypeVar

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    GetPydanticSchema,
    ValidationError,
    field_validator,
)

from flumeforce.settings.units import to_si


class FirstRead(NamedTuple):
    """The first stage that reads a setting. An edit redoes that stage and all that follow."""

    stage: str


_T = TypeVar("_T")
FromIngest = Annotated[_T, FirstRead("ingest")]
FromWaves = Annotated[_T, FirstRead("waves")]
FromKinematics = Annotated[_T, FirstRead("kinematics")]
FromFit = Annotated[_T, FirstRead("fit")]
FromReport = Annotated[_T, FirstRead("report")]


class Section(BaseModel):
    stage: ClassVar[str] = "ingest"  # the first to read any key that is not marked otherwise

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @field_validator("*", mode="wrap")
    @classmethod
    def _in_any_case(cls, value: Any, handler: Callable[[Any], Any]) -> Any:
        """A choice may be written in capitals. A word that is right as it stands is not touched."""
        try:
            return handler(value)
        except ValidationError:
            words = value if isinstance(value, list) else [value]
            if all(isinstance(word, str) and word[:1].isalpha() for word in words):
                lower = [word.lower() for word in words]
                with suppress(ValidationError):
                    return handler(lower if isinstance(value, list) else lower[0])
            raise


def one_of(names: Iterable[str]) -> Any:
    """Checks a word against the names in a table."""
    choices: Any = Literal[tuple(names)]
    return GetPydanticSchema(lambda _, handler: handler(choices))


def in_unit(si_unit: str) -> Any:
    return BeforeValidator(partial(to_si, si_unit=si_unit))


Number = Annotated[float, in_unit("")]
Fraction = Annotated[Number, Field(ge=0, lt=1)]
Length = Annotated[float, in_unit("m")]
Size = Annotated[Length, Field(gt=0)]
LengthSpread = Annotated[Length, Field(ge=0)]
Time = Annotated[float, in_unit("s")]
Duration = Annotated[Time, Field(ge=0)]
Frequency = Annotated[float, in_unit("Hz"), Field(gt=0)]
Speed = Annotated[float, in_unit("m/s")]
Count = Annotated[int, Field(ge=0, strict=True)]
