#!/usr/bin/env python3
"""Usage: embed.py OUTPUT.c FILE...  Writes the table that embedded.h declares."""
import json
import sys
from pathlib import Path

FOLDER = Path(__file__).resolve().parent


def main(output, *files):
    lines, rows = ['#include "http/embedded.h"'], []
    for number, file in enumerate(Path(file).resolve() for file in files):
        content = file.read_bytes()
        lines.append(f"static const unsigned char file{number}[] = {{")
        lines += ["".join(f"{byte}," for byte in content[at:at + 32]) for at in range(0, len(content), 32)]
        lines.append("0};")
        rows.append(f"{{{json.dumps(file.relative_to(FOLDER).as_posix())}, file{number}, {len(content)}}},")
    lines += ["const struct embedded_file embedded_files[] = {", *rows, "{NULL, NULL, 0}};", ""]
    Path(output).write_text("\n".join(lines))


if __name__ == "__main__":
    main(*sys.argv[1:])
