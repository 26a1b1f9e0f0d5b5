"""The feeds of a built site, as a parser that is not atomgen's reads them."""

import calendar
import html
import json
import re
import urllib.parse
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import feedparser  # type: ignore[import-untyped]

from pages import parse

FEED_START = re.compile(rb"<(rss|feed|rdf:RDF)[\s>]|jsonfeed\.org/version")
FEED_TYPE = re.compile(r"application/((rss|atom)\+xml|(feed\+)?json)")


@dataclass
class Item:
    id: str
    link: str
    title: str
    published: int  # 0 if it has no date.
    body: str


@dataclass
class Feed:
    items: list[Item] = field(default_factory=list)
    format: str = ""
    is_well_formed: bool = False


def xml_item(entry: dict[str, Any]) -> Item:
    title = entry.get("title", "")
    if "html" in entry.get("title_detail", {}).get("type", ""):
        title = html.unescape(re.sub(r"</?\w[^>]*>", "", title))
    # feedparser's own `get` warns when it falls back from one time to the other.
    time = entry.get("published_parsed") or dict.get(entry, "updated_parsed")
    link = entry.get("link", "")
    body = next((x["value"] for x in entry.get("content", [])), "") or entry.get("summary", "")
    return Item(entry.get("id") or link, link, title, calendar.timegm(time) if time else 0, body)


def json_item(row: dict[str, Any]) -> Item:
    body = row.get("content_html") or html.escape(row.get("content_text") or "")
    return Item(str(row.get("id") or row.get("url")), row.get("url", ""), row.get("title", ""), 0, body)


def is_xml(data: bytes) -> bool:
    try:
        ElementTree.fromstring(data)
    except ElementTree.ParseError:
        return False
    return True


def read_feed(path: Path) -> Feed:
    if not path.exists():
        return Feed()
    data = path.read_bytes()
    if data.lstrip().startswith(b"{"):
        try:
            rows = json.loads(data).get("items", [])
        except ValueError:  # No reader takes it either.
            return Feed()
        return Feed([json_item(row) for row in rows if row], "json", True)
    found = feedparser.parse(data, sanitize_html=False, resolve_relative_uris=False)
    kind = found.get("version", "").rstrip("0123456789")
    return Feed([xml_item(entry) for entry in found.entries], kind, is_xml(data))


def feeds_of(built: Path, files: set[str], url: str) -> dict[str, Feed]:
    """Those that have items, by path. The ones that the home page names come first, then those of other pages."""
    candidates = (x for x in files if re.search(r"\.(xml|atom|rss|json)$", x))
    paths = {x for x in candidates if FEED_START.search((built / x).read_bytes()[:2000])}
    named = []
    for name in sorted((x for x in files if x.endswith(".html")), key=lambda x: (x != "index.html", x)):
        head = parse((built / name).read_bytes().partition(b"</head>")[0] + b"<p>")
        for link in head.cssselect("link[rel~=alternate][type][href]"):
            address = urllib.parse.urlsplit(urllib.parse.urljoin(url + name, link.get("href")))
            path = urllib.parse.unquote(address.path).removeprefix(urllib.parse.urlsplit(url).path).lstrip("/")
            if FEED_TYPE.match(link.get("type", "")) and path in paths:
                named.append(path)
    in_order = dict.fromkeys([*named, *sorted(paths, key=lambda x: (x.count("/"), x))])
    return {path: feed for path in in_order if (feed := read_feed(built / path)).items}
