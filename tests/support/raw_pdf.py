"""PDFs written object by object, for what reportlab cannot make."""

HELVETICA = "<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>"


def stream(data, entries=""):
    data = data.encode("latin-1") if isinstance(data, str) else data
    return f"<</Length {len(data)} {entries}>>\nstream\n".encode() + data + b"\nendstream"


def raw_pdf(path, content, *others, font=HELVETICA, catalog="", page=""):
    """One page of 400 by 300 points with the font /F. `content` is object 4, and the others follow it."""
    objects = [
        f"<</Type/Catalog/Pages 2 0 R{catalog}>>",
        "<</Type/Pages/Kids[3 0 R]/Count 1>>",
        f"<</Type/Page/Parent 2 0 R/MediaBox[0 0 400 300]/Contents 4 0 R{page}"
        f"/Resources<</Font<</F {font}>>>>>>",
        stream(content) if isinstance(content, str) else content,
        *others,
    ]
    data, index = b"%PDF-1.5\n", f"xref\n0 {len(objects) + 1}\n0000000000 65535 f \n"
    for number, body in enumerate(objects, 1):
        index += f"{len(data):010} 00000 n \n"
        data += b"%d 0 obj\n%b\nendobj\n" % (number, body.encode() if isinstance(body, str) else body)
    trailer = f"trailer\n<</Size {len(objects) + 1}/Root 1 0 R>>\nstartxref\n{len(data)}\n%%EOF\n"
    path.write_bytes(data + (index + trailer).encode())
    return path


def typed(text, x, y, size=9):
    return f"BT /F {size} Tf {x} {y} Td ({text}) Tj ET\n"
