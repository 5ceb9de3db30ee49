#!/usr/bin/env python3
"""Writes an auction document with the structure of XMark (Schmidt et al., VLDB 2002), from a fixed seed.

usage: xmark_generator.py FACTOR OUT

Factor 1 has as many items, people and auctions as XMark's, and about as many bytes. The words are made up.
"""
import random
import re
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

REGIONS = {
    "africa": 550,
    "asia": 2000,
    "australia": 2200,
    "europe": 6000,
    "namerica": 10000,
    "samerica": 1000
}
COUNTS = {"item": sum(REGIONS.values()), "category": 1000, "person": 25500, "open_auction": 12000,
          "closed_auction": 9750}
SYLLABLES = "ba de fi go hu ka le mi no pu ra se ti vo wu an er is on us".split()
# What the benchmark's queries look for.
SOUGHT_WORDS = ["eros", "passion", "dangerous", "gold"]
SOUGHT_COUNTRIES = ["Finland", "Kenya"]


def tag(name: str, *content: object, **attributes: object) -> str:
    start = name + "".join(f' {key}="{value}"' for key, value in attributes.items())
    body = "".join(map(str, content))
    if not body:
        return f"<{start}/>\n"
    return f"<{start}>{chr(10) if body[0] == '<' else ''}{body}</{name}>\n"


class Generator:
    def __init__(self, factor: float) -> None:
        self.factor = factor
        self.random = random.Random(1)
        self.vocabulary = ["".join(self.random.choices(SYLLABLES, k=self.random.randint(2, 5)))
                           for _ in range(5000)] + SOUGHT_WORDS
        self.countries = [word.title() for word in self.vocabulary[:230]] + SOUGHT_COUNTRIES

    def scaled(self, count: int) -> int:
        return max(1, round(count * self.factor))

    def maybe(self, chance: float, make: Callable[[], str]) -> str:
        return make() if self.random.random() < chance else ""

    def several(self, mean: float, make: Callable[[], str]) -> str:
        return "".join(make() for _ in range(round(self.random.expovariate(1 / mean))))

    def words(self, mean: float) -> str:
        return " ".join(self.random.choices(self.vocabulary, k=1 + int(self.random.expovariate(1 / mean))))

    def reference(self, kind: str) -> str:
        return f"{kind}{self.random.randrange(self.scaled(COUNTS[kind]))}"

    def money(self, mean: float) -> str:
        return f"{self.random.expovariate(1 / mean):.2f}"

    def date(self) -> str:
        month, day, year = (self.random.randint(*span) for span in [(1, 12), (1, 28), (1998, 2001)])
        return f"{month:02}/{day:02}/{year}"

    def country(self) -> str:
        return "United States" if self.random.random() < 0.75 else self.random.choice(self.countries)

    def marked_words(self) -> str:
        outer, inner = self.random.sample(["bold", "keyword", "emph"], 2)
        nested = self.maybe(0.1, lambda: f"<{inner}> {self.words(6)} </{inner}>")
        return f" <{outer}> {self.words(6)} {nested}</{outer}> {self.words(22)}"

    def text(self) -> str:
        return tag("text", "\n", self.words(22), self.several(1.9, self.marked_words), "\n")

    def prose(self, depth: int = 0) -> str:
        if depth == 2 or self.random.random() > 0.3:
            return self.text()
        return tag("parlist",
                   *(tag("listitem", self.prose(depth + 1)) for _ in range(self.random.randint(2, 4))))

    def mail(self) -> str:
        return tag("mail", tag("from", self.words(3)), tag("to", self.words(3)), tag("date", self.date()),
                   self.text())

    def item(self, number: int) -> str:
        return tag("item", tag("location", self.country()), tag("quantity", self.random.randint(1, 2)),
                   tag("name", self.words(1)),
                   tag("payment", self.random.choice(["Cash", "Check", "Creditcard"])),
                   tag("description", self.prose()), tag("shipping", self.words(4)),
                   self.several(3.8, lambda: tag("incategory", category=self.reference("category"))),
                   tag("mailbox", self.several(1, self.mail)), id=f"item{number}")

    def category(self, number: int) -> str:
        return tag("category", tag("name", self.words(1)), tag("description", self.prose()),
                   id=f"category{number}")

    def address(self) -> str:
        city = self.maybe(0.01, lambda: "Dallas") or self.random.choice(self.countries)
        return tag("address", tag("street", self.words(1)), tag("city", city), tag("country", self.country()),
                   tag("zipcode", self.random.randint(1, 40)))

    def profile(self) -> str:
        return tag("profile", self.several(3, lambda: tag("interest", category=self.reference("category"))),
                   self.maybe(0.5, lambda: tag("gender", self.random.choice(["male", "female"]))),
                   tag("business", self.random.choice(["Yes", "No"])),
                   self.maybe(0.5, lambda: tag("age", self.random.randint(18, 70))), income=self.money(40000))

    def person(self, number: int) -> str:
        def watch() -> str:
            return tag("watch", open_auction=self.reference("open_auction"))

        return tag("person", tag("name", self.words(1).title()),
                   tag("emailaddress", f"mailto:{number}@example.org"),
                   self.maybe(0.5, lambda: tag("phone", f"+0 {self.random.randrange(10 ** 9)}")),
                   self.maybe(0.5, self.address),
                   self.maybe(0.5, lambda: tag("homepage", f"http://example.org/~{number}")),
                   self.maybe(0.5, lambda: tag("creditcard", self.random.randrange(10**16))),
                   self.maybe(0.5, self.profile),
                   self.maybe(0.5, lambda: tag("watches", self.several(4, watch))), id=f"person{number}")

    def annotation(self) -> str:
        return tag("annotation", tag("author", person=self.reference("person")),
                   tag("description", self.prose()), tag("happiness", self.random.randint(1, 10)))

    def bidder(self) -> str:
        return tag("bidder", tag("date", self.date()), tag("time", f"{self.random.randrange(24):02}:00:00"),
                   tag("personref", person=self.reference("person")),
                   tag("increase", f"{1.5 * self.random.randint(1, 20):.2f}"))

    def open_auction(self, number: int) -> str:
        return tag("open_auction", tag("initial", self.money(100)), self.several(5, self.bidder),
                   tag("current", self.money(180)), tag("itemref", item=self.reference("item")),
                   tag("seller", person=self.reference("person")), self.annotation(), tag("quantity", 1),
                   tag("type", "Regular"),
                   tag("interval", tag("start", self.date()), tag("end", self.date())),
                   id=f"open_auction{number}")

    def closed_auction(self, _: int) -> str:
        return tag("closed_auction", tag("seller", person=self.reference("person")),
                   tag("buyer", person=self.reference("person")), tag("itemref", item=self.reference("item")),
                   tag("price", self.money(100)), tag("date", self.date()), tag("quantity", 1),
                   tag("type", "Regular"), self.annotation())

    def section(self, name: str, make: Callable[[int], str], count: int, first: int = 0) -> Iterator[str]:
        yield f"<{name}>\n"
        yield from map(make, range(first, first + self.scaled(count)))
        yield f"</{name}>\n"

    def document(self) -> Iterator[str]:
        yield "<site>\n<regions>\n"
        first_item = 0
        for region, count in REGIONS.items():
            yield from self.section(region, self.item, count, first_item)
            first_item += self.scaled(count)
        yield "</regions>\n"
        yield from self.section("categories", self.category, COUNTS["category"])
        yield from self.section("people", self.person, COUNTS["person"])
        yield from self.section("open_auctions", self.open_auction, COUNTS["open_auction"])
        yield from self.section("closed_auctions", self.closed_auction, COUNTS["closed_auction"])
        yield "</site>\n"


def generate(factor: float, out: Path) -> None:
    with open(out, "w", encoding="ascii") as file:
        file.writelines(Generator(factor).document())


def resize(source: Path, times: float, out: Path) -> None:
    """Repeats each section of any XMark file a whole number of times, with fresh ids, or keeps a fraction."""
    sections = "|".join([*REGIONS, "categories", "people", "open_auctions", "closed_auctions"]).encode()
    entry = re.compile(rb"<(?:%s)[ >]" % "|".join(COUNTS).encode())
    identifier = re.compile(rb'(="(?:%s)\d+)"' % "|".join(COUNTS).encode())
    text = source.read_bytes()
    with open(out, "wb") as file:
        written = 0
        for section in re.finditer(rb"<(%s)>(.*?)</\1>" % sections, text, re.DOTALL):
            file.write(text[written:section.start(2)])
            written = section.end(2)
            body = section[2]
            if times < 1:
                starts = [found.start() for found in entry.finditer(body)] + [len(body)]
                body = body[:starts[round((len(starts) - 1) * times)]]
            file.write(body)
            for copy in range(1, int(times)):
                file.write(identifier.sub(rb'\1.%d"' % copy, body))
        file.write(text[written:])


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    generate(float(sys.argv[1]), Path(sys.argv[2]))
