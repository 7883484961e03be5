"""A page as a browser would parse it, and the files of a folder."""

import base64
from html.parser import HTMLParser

TAGS = {
    *("html", "head", "meta", "title", "style", "body", "header", "nav", "a", "main", "footer", "section"),
    *("h1", "h2", "p", "div", "span", "strong", "dl", "dt", "dd", "figure", "figcaption", "img"),
    *("details", "summary", "table", "thead", "tbody", "tr", "th", "td", "ul", "li", "pre"),
}


class Page(HTMLParser):
    """It fails on any element that is not our own, and on anything that would be fetched."""

    def __init__(self, html):
        super().__init__()
        self.sections, self.pictures = {"": []}, []
        self._tag, self._texts = "", self.sections[""]
        self.feed(html if isinstance(html, str) else html.read_text(encoding="utf-8"))
        self.texts = [text for texts in self.sections.values() for text in texts]

    def handle_starttag(self, tag, attrs):
        self._tag, given = tag, dict(attrs)
        assert tag in TAGS
        if tag == "footer":
            self._texts = self.sections[""]
        assert not [name for name in given if name.startswith("on")]
        assert given.get("href", "#").startswith("#")
        if "src" in given:
            self.pictures.append(base64.b64decode(given["src"].removeprefix("data:image/png;base64,")))
            assert self.pictures[-1].startswith(b"\x89PNG")

    def handle_endtag(self, tag):
        self._tag = ""

    def handle_data(self, data):
        if self._tag == "style":
            assert "url(" not in data and "@import" not in data
        elif self._tag == "h2":
            self._texts = self.sections[data] = []
        elif data.strip():
            self._texts.append(data.strip())


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}
