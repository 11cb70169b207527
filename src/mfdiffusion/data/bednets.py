FILE = "main_dataset.dta"
