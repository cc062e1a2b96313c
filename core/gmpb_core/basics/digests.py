"""One digest for all plain data. Stored results rest on it, in their names and checksums: never alter it."""

import hashlib
import json


def digest(data: object) -> str:
    """Return the SHA-256 of JSON-ready data, whatever the order of its keys."""
    text = json.dumps(data, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(text.encode()).hexdigest()
