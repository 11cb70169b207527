# The names of the files that rules read and write.

from mfdiffusion.villages.names import folder_name

VILLAGE_TABLES = ("households", "edges")
RAW_FILES = set()


def result(path):
    return str(RESULTS / path)


def parquet_files(folder, names):
    return [result(f"{folder}/{name}.parquet") for name in names]


def village_files(villages):
    return [
        file
        for name in villages
        for file in parquet_files(f"villages/{folder_name(name)}", VILLAGE_TABLES)
    ]


def by_content(files):
    """Files that no rule makes. Their dates are ignored, and their content is in the recipe."""
    RAW_FILES.update(map(str, flatten([files])))
    return ancient(files)


def raw(find, *arguments):
    """The data files that `find` lists, once a job needs them. Synthetic ones are results."""

    def files(wildcards):
        found = find(
            RUN, *arguments, *([[wildcards.village]] if "village" in wildcards.keys() else [])
        )
        made_up = RUN.origin.folder if RUN.generated else None
        return [file if file.parent == made_up else by_content(file) for file in found]

    return files


def logit_of(analysis):
    return result(f"logit/{PLAN.analyses[analysis].options.outcome}.parquet")


def kernel(name):
    return result(f"kernels/{name}.txt")


def kernel_of(analysis):
    return kernel(PLAN.analyses[analysis].model.moments_kernel)


def simulations_of(wildcards):
    sweep = PLAN.sweep_of[wildcards.analysis]
    return [
        result(f"simulations/{sweep}/{folder_name(village)}/{chunk}.parquet")
        for village in RUN.sample
        for chunk in range(PLAN.chunks(sweep))
    ]
