"""Writes the old_*.dta fixtures, in formats that no current program writes. R's haven and foreign read them alike,
except for the labels and the missing double of format 105, which are as pandas reads them."""
import struct


def write(release, big):
    order = ">" if big else "<"
    oldest = release == 105
    name, description = (9, 32) if oldest else (33, 81)

    def text(value, width):
        return value.encode().ljust(width, b"\0")

    out = bytes([release, 1 if big else 2, 1, 0]) + struct.pack(order + "hi", 5, 3) + text("", description + 18)
    out += b"bid" + bytes([127 + 5]) + b"l" if oldest else bytes([251, 252, 255, 5, 253])
    out += b"".join(text(each, name) for each in ["tiny", "small", "real", "word", "day"]) + bytes(12)
    out += b"".join(text(each, 12) for each in ["%8.0g", "%8.0g", "%9.0g", "%5s", "%d"])
    out += b"".join(text(each, name) for each in ["", "side", "", "", ""]) + bytes(5 * description)
    note = text("_dta", name) + text("note", name) + b"hello\0"
    length = order + ("h" if oldest else "i")
    out += b"\1" + struct.pack(length, len(note)) + note + b"\0" + struct.pack(length, 0)

    missing = (101, 32741, 2147483621) if release == 113 else (127, 32767, 2147483647)
    rows = [(-3, 1, 0.1, b"ab", 0), (110, 2, -2.5, b"abcde", 3653), (*missing[:2], 2.0 ** (333 if oldest else 1023), b"", missing[2])]
    out += b"".join(struct.pack(order + "bhd5si", *row) for row in rows)
    if oldest:
        out += struct.pack(order + "h", 2) + text("side", 10) + struct.pack(order + "hh", 1, 2) + text("North", 8) + b"Southern"
    else:
        labels = b"North\0Southern\0"
        out += struct.pack(order + "i", 24 + len(labels)) + text("side", 36) + struct.pack(order + "6i", 2, len(labels), 0, 6, 1, 2) + labels
    with open(f"old_{release}{'_big' if big else ''}.dta", "wb") as file:
        file.write(out)


for release, big in [(105, False), (105, True), (111, False), (113, False)]:
    write(release, big)
