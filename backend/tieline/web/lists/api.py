"""The query that every list of the API takes."""

from collections.abc import Sequence
from typing import Annotated

from fastapi import Depends, Query, Response

from tieline.store.listing import LONGEST_SEARCH, MOST_PER_PAGE, PER_PAGE, Browsing, Entry, Listing


class _Browser:
    def __init__(
        self,
        response: Response,
        search: Annotated[
            str, Query(max_length=LONGEST_SEARCH, description="Words that must all occur")
        ] = "",
        sort: Annotated[str, Query(description="newest, oldest, or one of the list")] = "newest",
        page: Annotated[
            int | None, Query(ge=1, description="Without it and per_page, all matches")
        ] = None,
        per_page: Annotated[
            int | None, Query(ge=1, le=MOST_PER_PAGE, description=f"{PER_PAGE} unless given")
        ] = None,
    ) -> None:
        self.response = response
        self.asked = Browsing(search, sort, page or (per_page and 1), per_page or PER_PAGE)

    def __call__(self, listing: Listing[Entry]) -> Sequence[Entry]:
        page = listing.browse(self.asked)
        self.response.headers["X-Total-Count"] = str(page.total)
        return page.entries


Browser = Annotated[_Browser, Depends()]
