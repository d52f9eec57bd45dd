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

    @property
    def path(self) -> str:
        """Below the commit."""
        return "/".join(filter(None, (self.folder.path, RENAMED.get((self.folder, self.file), self.file))))


KAESLER = Folder(
    "kaesler/FamaFrench",
    "d8a04e956ea1e25f650f90072590a8b0773a2040",
    "2010/hacking/FamaFrench/data/input/ken_french_research_data",
)
DUARTE = Folder("fernando-duarte/ERP", "24450b81457a789bc619889726cff7695c09157d", "Input/Fama French/raw")
FARKAS = Folder("tallosfarkas/PMP_TM2", "a593306c6efb2b28128afe890592c83b105929c4", "")
FARKAS_MONTHLY = Folder("tallosfarkas/PMP_TM2", "9f99e443b0613b6803e5779b7bbeb5c72d56a2dc", "")
BAZELI = Folder("carolinebazeli/Memoire_HEC", "7e364e6ce86261b696c93406d8ffe87c3ff796ee", "")
PUXOS = Folder("puxos/qf-research", "0df179856440c69fe0d192ff9b76201366feacdb", "data")
CRISTAL = Folder("Cristal-24/bbs-thesis-empirical-analysis", "556370f79c1a976d45c9688d48ba14188cd3b4dd", "")
RENAMED = {
    (BAZELI, "10_Industry_Portfolios.CSV"): "10_Industry_Portfolios_Monthly.CSV",
    (BAZELI, "25_Portfolios_5x5.CSV"): "25_Portfolios_Size_BM_Monthly.CSV",
}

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
    (FARKAS_MONTHLY, "202412", "1926-07"): {
        "F-F_Research_Data_Factors_CSV.zip": "fc9e41cc3b66c62fa8f565a01fb4c8c0d7962c777303c46b8ab7102190b98ea2",
    },
    (BAZELI, "202412", "1926-07"): {
        "10_Industry_Portfolios.CSV": "fac671771ff8d2e88399c1f081146b28afbd34eab90338fb4cb04ec1e6ecd321",
        "25_Portfolios_5x5.CSV": "4e972e9381da04cfcd82b0903ec0b5a9ada32cdf17efd7396474931004d6c7fd",
    },
    (PUXOS, "202412", "1926-07"): {
        "48_Industry_Portfolios.CSV": "e8ada8725e56e9eacbea828eb4557d3eb7887a1d9774224840f0dd09e15b6473",
    },
    (CRISTAL, "202412", "1926-07"): {
        "6_Portfolios_2x3.CSV": "e6e419936ee8077dd02f1427db4a603ac0e769eb66d574e6d1c1e438629b2f57",
    },
}
PINS = tuple(
    Pin(file, vintage, first, folder, sha256)
    for (folder, vintage, first), files in CHECKSUMS.items()
    for file, sha256 in files.items()
)
