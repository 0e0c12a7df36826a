"""The routes to the kept plans. Like those of the board, they serve only the page."""

from typing import Annotated, Any

from fastapi import APIRouter, Depends, HTTPException, Path, Request, Response
from fastapi.responses import JSONResponse
from pydantic import AfterValidator, BaseModel, Field, StringConstraints

from duecourse.web.guard import KNOWS_SECRET
from duecourse.web.keeping.plans import Json, Plans
from duecourse.web.requests import Work
from duecourse.web.routes import TheBoards

_MOST_STEPS = 20


async def _plans(request: Request) -> Plans:
    if not request.scope[KNOWS_SECRET]:
        raise HTTPException(
            403,
            "this address lacks the secret: open the one that \u201cduecourse serve\u201d prints",
        )
    return request.app.state.plans  # type: ignore[no-any-return]


def _checked(work: Json) -> Json:
    """It is kept as it was sent, without the defaults that checking fills in."""
    Work.model_validate(work)
    return work


ThePlans = Annotated[Plans, Depends(_plans)]
Number = Annotated[int, Path(ge=0, lt=2**63)]
Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200)]
SomeWork = Annotated[Json, AfterValidator(_checked)]


class Content(BaseModel):
    work: SomeWork
    past: list[SomeWork] = Field(default=[], max_length=_MOST_STEPS)
    kept: SomeWork | None = None


class Named(BaseModel):
    name: Name


class NewPlan(Named):
    content: Content
    origin: Name | None = None


class Revision(BaseModel):
    revision: int  # the one that the page has seen
    content: Content


router = APIRouter(prefix="/api/plans", include_in_schema=False)


@router.get("")
def listed(plans: ThePlans) -> Json:
    return plans.listed()


@router.post("", status_code=201)
def add(plans: ThePlans, new: NewPlan, boards: TheBoards) -> Json:
    return plans.add(new.name, vars(new.content), boards.uploads.content, new.origin)


@router.get("/files/{key}")
def file(plans: ThePlans, key: str, boards: TheBoards) -> Response:
    content = boards.uploads.content(key)
    if content is None and (content := plans.file(key)) is None:
        raise HTTPException(410, "a file of this work is no longer there: load it again under Data")
    return Response(content, media_type="application/octet-stream")


@router.get("/{plan}")
def opened(plans: ThePlans, plan: Number) -> JSONResponse:
    return JSONResponse(plans.opened(plan))


@router.get("/{plan}/versions/{number}")
def version(plans: ThePlans, plan: Number, number: Number) -> JSONResponse:
    return JSONResponse(plans.version(plan, number))


@router.put("/{plan}")
def save(plans: ThePlans, plan: Number, sent: Revision, boards: TheBoards) -> Json:
    return plans.save(plan, sent.revision, vars(sent.content), boards.uploads.content)


@router.patch("/{plan}")
def rename(plans: ThePlans, plan: Number, named: Named) -> dict[str, Any]:
    return {"name": plans.rename(plan, named.name)}


@router.delete("/{plan}", status_code=204)
def delete(plans: ThePlans, plan: Number) -> None:
    plans.delete(plan)
