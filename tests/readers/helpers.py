import io

import pandas as pd

from slcore.readers import read_files


def upload(content, name="prices.csv"):
    stream = io.BytesIO(content.encode() if isinstance(content, str) else content)
    stream.name = name
    return stream


def read(content, **options):
    return read_files(upload(content), **options)


def xlsx(frame, **options):
    stream = io.BytesIO()
    frame.to_excel(stream, **options)
    return stream.getvalue()


def sheets(**frames):
    """A workbook of these frames, cell for cell."""
    stream = io.BytesIO()
    with pd.ExcelWriter(stream) as book:
        for name, frame in frames.items():
            frame.to_excel(book, sheet_name=name, index=False)
    return stream.getvalue()


def assert_same(found, expected):
    pd.testing.assert_frame_equal(found, expected, check_exact=True, check_names=False, check_freq=False)
