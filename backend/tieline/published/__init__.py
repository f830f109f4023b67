"""The user's copy of NIST's ThermoML Archive as a library: indexing it, and what is made of it."""

ARCHIVE_DOI = "10.18434/mds2-2422"
HOW_TO_GET = (
    f"No published data have been added yet. Download the ThermoML Archive (doi:{ARCHIVE_DOI}) "
    "and run `tieline published add PATH`."
)
