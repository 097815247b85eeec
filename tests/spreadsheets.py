"""The kinds of file that no library here writes."""

import io
import zipfile


def zipped(**files):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as opened:
        for name, content in files.items():
            opened.writestr(name, content)
    return archive.getvalue()


def excel_xml_of(rows, styles=""):
    """Wrap the XML of each row's cells."""
    body = "".join(f"<Row>{row}</Row>" for row in rows)
    space = '"urn:schemas-microsoft-com:office:spreadsheet"'
    return (
        f'<?xml version="1.0"?>\n<Workbook xmlns={space} xmlns:ss={space}>{styles}'
        f'<Worksheet ss:Name="Parts"><Table>{body}</Table></Worksheet></Workbook>'
    )


def ods_of(rows):
    """Wrap the XML of each row's cells."""
    body = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="Parts">{body}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    parts = {"content.xml": content, "META-INF/manifest.xml": "<manifest/>"}
    return zipped(mimetype="application/vnd.oasis.opendocument.spreadsheet", **parts)
