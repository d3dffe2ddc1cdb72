"""Makes up tier tables, prints them in many layouts, and damages the print."""

from dataclasses import dataclass, replace
from decimal import Decimal

from netzportal.notation import german
from tariffs.pricing.rounding import add_percent, round_half_up
from tariffs.pricing.tables import Steps, Tier, Zones
from tariffs.pricing.vocabulary import Per, Unit

SLP_BOUNDS = [1000, 2000, 4000, 10_000, 25_000, 50_000, 300_000, 1_000_000, 1_500_000]
RLM_BOUNDS = [n * 100_000 for n in (7, 15, 20, 33, 50, 80, 150, 300, 1000)]
KW_BOUNDS = [210, 500, 789, 1000, 1857, 3000, 7059, 12_000, 25_000]
OPEN_ENDS = ["", "", "-", "∞", "unbegrenzt", "und mehr", "999.999.999", "…"]
PAGE_BREAK = "\nSeite 2 von 5\n\fPreisblatt Gas 2026, Stand 15.10.2025\n"
ROW_STYLES = {
    "spaces": lambda cells: " ".join(cells),
    "tabs": "\t".join,
    "semicolons": ";".join,
    "markdown": lambda cells: f"| {' | '.join(cells)} |",
    "html": lambda cells: "<tr>" + "".join(f"<td>{cell}</td>" for cell in cells) + "</tr>",
    "cell a line": "\n".join,
}


def some_table(random):
    unit, bounds, price, places = random.choice(
        [
            (Unit.KWH, SLP_BOUNDS, Decimal(random.randint(12_000, 39_000)) / 10_000, 4),
            (Unit.KWH, SLP_BOUNDS, Decimal(random.randint(1200, 3900)) / 1000, 3),
            (Unit.KWH, RLM_BOUNDS, Decimal(random.randint(2500, 7000)) / 10_000, 4),
            (Unit.KW, KW_BOUNDS, Decimal(random.randint(900, 2900)) / 100, 2),
        ]
    )
    ends = [Decimal(bound) for bound in sorted(random.sample(bounds, random.randint(3, 8)))]
    is_zones = random.random() < 0.5
    monthly = not is_zones and bounds is SLP_BOUNDS and random.random() < 0.4
    base = Decimal(0 if is_zones else random.choice([0, 12, 30]))
    scale = 100 if unit is Unit.KWH else 1
    tiers, floor, price = [], 0, round_half_up(price, places)
    for end in ends:
        tiers.append(Tier(end, price, round_half_up(base / 12 if monthly else base)))
        following = round_half_up(price * random.randint(70, 96) / 100, places)
        base += ((end - floor) * price if is_zones else end * (price - following)) / scale
        floor, price = end, following
    if random.random() < 0.6:
        tiers[-1] = replace(tiers[-1], up_to=None)
    return (Zones if is_zones else Steps)(unit, tuple(tiers), Per.MONTH if monthly else Per.YEAR)


@dataclass
class Print:
    headings: list[str]
    rows: list[list[str]]
    style: str
    headings_at: str
    between: str
    has_both_bounds: bool

    def text(self):
        if self.style == "column a block":
            columns = zip(self.headings, *self.rows, strict=True)
            return "\n".join(
                "\n".join(column[self.headings_at == "nowhere" :]) for column in columns
            )
        row = ROW_STYLES[self.style]
        body = self.between.join(row(cells) for cells in self.rows)
        return {
            "above": f"{row(self.headings)}\n{body}\n",
            "below": f"{body}\n\n{row(self.headings)}\n",
            "nowhere": body,
        }[self.headings_at]


def some_print(random, table):
    style = random.choice([*ROW_STYLES, "column a block"])
    in_blocks = style == "column a block"
    with_units = random.random() < 0.2
    notation = random.choice([german, german, lambda number: german(number).replace(".", "")])

    def shown(numbers, unit):
        return [notation(number) + f" {unit}" * with_units for number in numbers]

    uppers = shown(table.bounds, table.unit)
    floors = [Decimal(0), *table.bounds][: len(table.tiers)]
    step = random.choice([0, 1, 1])
    lowers = shown([Decimal(random.choice([0, step])), *(f + step for f in floors[1:])], table.unit)
    is_open = len(uppers) < len(lowers)
    form = "two columns" if in_blocks else random.choice(["two columns", "range", "upper", "lower"])
    if form == "two columns":
        bounds = {"von": lowers, "bis": uppers + [random.choice(OPEN_ENDS)] * is_open}
    elif form == "range":
        dash = random.choice([" - ", "-", " – ", " bis "])
        ranges = [lower + dash + upper for lower, upper in zip(lowers, uppers, strict=False)]
        bounds = {"Menge": ranges + [random.choice(["ab ", "> "]) + lowers[-1]] * is_open}
    elif form == "lower" and is_open and table.unit is Unit.KWH:
        bounds = {"Menge": [f"ab {lower}" for lower in lowers]}
    else:
        bounds = {"Menge": [f"bis {upper}" for upper in uppers] + [f"über {uppers[-1]}"] * is_open}

    name = "Sockelbetrag" if isinstance(table, Zones) else "Grundpreis"
    period = "€/Monat" if table.base_per is Per.MONTH else "€/a"
    money = [
        (f"Preis {table.unit.price_unit}", [t.price for t in table.tiers], table.unit.price_unit),
        (f"{name} {period}", [tier.base for tier in table.tiers], period),
    ]
    random.shuffle(money)
    values = {}
    with_gross = random.random() < 0.3
    for heading, numbers, unit in money:
        values[f"{heading} netto"] = shown(numbers, unit)
        if with_gross:
            values[f"{heading} brutto"] = shown(
                [add_percent(n, Decimal(19)) for n in numbers], unit
            )
    if isinstance(table, Zones) and random.random() < 0.5:
        values[f"abgegolten {table.unit}"] = shown(floors, table.unit)
    if not in_blocks and random.random() < 0.3:
        for cells in values.values():
            if cells[0].split()[0] in ("0", "0,00"):
                cells[0] = random.choice(["", "-"])
    naming = random.choice([None, "{}", "Zone {}", "KoL{}"])
    names = {"Nr": [naming.format(n + 1) for n in range(len(lowers))]} if naming else {}
    columns = names | bounds | values
    return Print(
        headings=list(columns),
        rows=[list(row) for row in zip(*columns.values(), strict=True)],
        style=style,
        headings_at=random.choice(["above", "above", "below", "nowhere"]),
        between=random.choice(["\n", "\n", "\r\n", "\n\n", PAGE_BREAK]),
        has_both_bounds=form in ("two columns", "range"),
    )


def damaged(random, printed):
    """Only damage that leaves a trace: a lost last row, say, leaves a sound, shorter table."""
    rows = [list(row) for row in printed.rows]
    number = random.randrange(1, len(rows) - 1)
    row = random.choice(rows)
    filled = [n for n, cell in enumerate(row) if any(map(str.isdigit, cell))]
    place = random.choice(filled)
    match random.choice(["row", "first", "twice", "swap", "glue", "scan", "cell", "cut", "mark"]):
        case "row" if printed.has_both_bounds or len(rows) > 4:
            del rows[number]
        case "first" if printed.has_both_bounds:
            del rows[0]
        case "twice":
            rows.insert(number, rows[number])
        case "swap":
            rows[number - 1 : number + 1] = rows[number], rows[number - 1]
        case "glue" if place + 1 < len(row):
            row[place : place + 2] = row[place] + row[place + 1], ""
        case "scan":
            row[place] = row[place].replace("0", "O", 1).replace("5", "S", 1)
        case "cell":
            rows[number][place] = ""
        case "mark":
            rows[number][place] = rows[number][place].replace(",", random.choice(["", "."]))
        case _:
            kept = random.randrange(len(rows[-1]) - 1, len(rows[-1]) + 1)
            rows[-1][kept - 1 :] = [""] * (len(rows[-1]) - kept + 1)
            if not any("," in cell or "." in cell for cell in rows[-1]):
                return printed.text()
    return replace(printed, rows=rows).text()


def figures_of(table):
    tiers = [(tier.up_to, str(tier.price), tier.base) for tier in table.tiers]
    return table.method, table.unit, table.base_per, tiers
