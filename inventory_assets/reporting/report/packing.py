"""Data as the page holds it, for the browser's DecompressionStream."""

import base64
import gzip
import json


def packed(content: bytes) -> str:
    """Base64 also keeps whatever a user's text holds from closing its <script>."""
    return base64.b64encode(gzip.compress(content, compresslevel=6, mtime=0)).decode()


def packed_json(data: object) -> str:
    return packed(json.dumps(data, allow_nan=False, ensure_ascii=False, separators=(",", ":")).encode())
