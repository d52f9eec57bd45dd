"""Finds the names of settings in headings, where a reader should meet only words."""

import html
import re

# A name in lower case with an underscore, or any name with a value as a config would give it.
SETTING = re.compile(r"\b[a-z]+_[a-z_]+\b|\b[a-z]{2,}=\S|\b[a-z]+: (true|false)\b")
HEADING = re.compile(
    r"<(h[1-3]|dt)\b[^>]*>(.*?)</\1>|<figcaption[^>]*><strong>(.*?)</strong>|<thead>(.*?)</thead>"
    r'|<tr class="panel[^>]*>(.*?)</tr>',
    re.DOTALL,
)


def raw_settings(headings):
    return [heading for heading in headings if SETTING.search(heading)]


def headings_of(source):
    """The titles of a page's sections, notes, exhibits, columns and panels."""
    found = ("".join(match[1:]) for match in HEADING.findall(source.partition("<main>")[2]))
    return [html.unescape(re.sub(r"<[^>]+>", " ", heading)) for heading in found]
