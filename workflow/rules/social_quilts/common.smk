# The survey's villages, and their tables.

from mfdiffusion.studies.social_quilts.raw import quilts as quilt_layout
from mfdiffusion.studies.social_quilts.study import quilt_files, quilt_villages

QUILT_VILLAGES = quilt_villages(RUN)


def quilt_tables(villages):
    return [
        file for name in villages for file in parquet_files(f"quilts/{name}", quilt_layout.TABLES)
    ]
