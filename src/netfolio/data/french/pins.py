"""Third parties' copies of French's files, of the vintages nearest to the papers' own."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Folder:
    """A folder of a repository on GitHub, as it was at one commit."""

    repository: str
    commit: str
    path: str


@dataclass(frozen=True)
class Pin:
    """A file with returns from the month ``first`` to that of its vintage."""

    file: str
    vintage: str
    first: str
    folder: Folder
    sha256: str


KAESLER = Folder(
    "kaesler/FamaFrench",
    "d8a04e956ea1e25f650f90072590a8b0773a2040",
    "2010/hacking/FamaFrench/data/input/ken_french_research_data",
)
DUARTE = Folder("fernando-duarte/ERP", "24450b81457a789bc619889726cff7695c09157d", "Input/Fama French/raw")
FARKAS = Folder("tallosfarkas/PMP_TM2", "a593306c6efb2b28128afe890592c83b105929c4", "")

# By folder, vintage and first month, the oldest vintage first. A checksum is kept on one line.
# ruff: noqa: E501
CHECKSUMS = {
    (KAESLER, "201011", "1926-07"): {
        "F-F_Research_Data_Factors.zip": "c4468dce871278a44fe4c7bc843cc50a6710a9e0c1c4b0513a1f4e21c4a76abe",
    },
    (DUARTE, "201507", "1926-07"): {
        "10_Industry_Portfolios.CSV": "1c346dce467636b83bb707d32dd748ff38088f60f5c79075cbb92b61f8cb53ad",
        "10_Industry_Portfolios_Daily.CSV": "f693c22113f9cba130c086309d9635e9e7d635c0339438118b1f2a2235e7bfe5",
        "30_Industry_Portfolios.CSV": "d1a82d7c2ec38eac01b70a692f98e9d38351da1ffe9e7d64abc02d3c8e80ef6e",
        "48_Industry_Portfolios.CSV": "4e1f0a382c7280681781a4ce6223190a13a7f24ae71daa3350b6d6ec92e43e92",
    },
    (DUARTE, "201507", "1927-01"): {
        "25_Portfolios_ME_Prior_12_2.CSV": "a614b6e674f598345be1e35c2d3cd7236b85e60c6c90dcc21defcbccee4415fc",
    },
    (DUARTE, "201509", "1926-07"): {
        "6_Portfolios_2x3.CSV": "90bbd504bea30617c0caa5699b207b2c63a9e952629e6cdd5299069e99f34d8a",
        "25_Portfolios_5x5.CSV": "ce0ee68ebc5adaa62df792b53136500666d81f4f98d588821b9e4fd7cbbcfcdf",
        "F-F_Research_Data_Factors.CSV": "5d23f2c5f6cfac0e2128a69173051414a471b9ccba5bff118a01ee8be6a7f116",
        "F-F_Research_Data_Factors_daily.CSV": "04e1400224420f5b61134c9a66265c9f7c7f56906eba6b9651b40d78d6693b2d",
    },
    (DUARTE, "201509", "1927-01"): {
        "F-F_Momentum_Factor.CSV": "9f4b13d829d9d2d64d60fd079a1ad8691b553e8cbe2aec94bfa5a94a5fcfd7f2",
    },
    (FARKAS, "202412", "1926-07"): {
        "F-F_Research_Data_Factors_daily_CSV.zip": "2ea687afb4b1b8f75c67bcb8b414a6bc5510e42d36b8671335b0fced2ae3b985",
    },
}
PINS = tuple(
    Pin(file, vintage, first, folder, sha256)
    for (folder, vintage, first), files in CHECKSUMS.items()
    for file, sha256 in files.items()
)
