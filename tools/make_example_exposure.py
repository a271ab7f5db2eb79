#!/usr/bin/python3
"""Makes the example's made-up villages, houses and roads. None of them exists."""

import random
from pathlib import Path

DATA = Path(__file__).resolve().parent.parent / "data"
# Name, x, y, the number of houses, and how far they spread in metres.
VILLAGES = (
    ("Made-up Forks", 738640, 4046190, 90, 260),
    ("Made-up Bend", 735900, 4051020, 60, 200),
    ("Made-up Mouth", 733900, 4056250, 110, 330),
    ("Made-up Hollow", 739440, 4042790, 25, 140),
    ("Made-up Heights", 737300, 4046400, 30, 150),
)
ROADS = {
    "Made-up Valley Road": "738640 4046190,737750 4046720,737030 4047880,737570 4048870,737120 4050470,735900 4051020,"
    "735600 4051720,734170 4051810,733760 4052620,734000 4053780,734890 4054940,733900 4056250,732300 4056900",
    "Made-up Ridge Road": "737300 4046400,738640 4046190,739500 4046900,741000 4047300",
    "Made-up Hollow Lane": "738640 4046190,738500 4045300,738000 4044500,739000 4043950,739440 4042790",
}


def write(name: str, header: str, rows: list[str]) -> None:
    (DATA / f"made_up_{name}.csv").write_text("\n".join([header, *rows]) + "\n")


def main() -> None:
    draw = random.Random(1)
    houses = [
        f"{draw.gauss(x, spread):.0f},{draw.gauss(y, spread):.0f},{draw.randint(1, 5)},{draw.randint(10, 30)}0000"
        for _, x, y, count, spread in VILLAGES
        for _ in range(count)
    ]
    write("houses", "x,y,occupants,value", houses)
    write("villages", "name,x,y", [f"{name},{x},{y}" for name, x, y, _, _ in VILLAGES])
    write("roads", "name,WKT", [f'{name},"LINESTRING ({line})"' for name, line in ROADS.items()])


if __name__ == "__main__":
    main()
