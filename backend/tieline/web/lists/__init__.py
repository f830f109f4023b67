"""Lists that are searched, sorted and paged, and what deleting from them takes along."""
