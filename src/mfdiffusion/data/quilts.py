ARCHIVE = "IndianVillagesDataFiles.zip"


def is_present(i):
    return False
