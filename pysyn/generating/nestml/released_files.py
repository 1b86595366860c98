"""Tells a user's edit from a mere copy of a file that pysyn has shipped.

A copy is not an edit, and must not bring back what has been corrected since.
"""

import hashlib
from pathlib import Path

INSTALLED = next(path for root in Path(__file__).resolve().parents[2:4] if (path := root / "nestml_models").is_dir())
_DIGESTS = {
    "0.1.0": """
    482a5471 f34a5605 7ea1144d 1fd0e466 e3f97ba5 7af787ac 7e72096d c7a78b54 b05f2f86 6d5fc285 69df4f5e 38a08acf
    4587d821 b51c593a a4c99f1c ebec51ba 2b5b3819 7b6fef52 38682d8a 5a8c625b bbc35774 2dff309c bcd6fbef c60f3748
    f8defb0c 749dd65d f2176ef0 28184bfe 18eed655 e9f231e2 4db8301a 339862ca 6f85ea3b c6cdc469 cb223e7a
    """,
    "0.2.0": """
    4404382b 133ff47b 1c97a27f fadf5bf7 f2a8fc6e 0ef38d95 cc6b0c24 64a45c40 ecaa80a2 ec18aec3 0d56ff61 72cc1a63
    de090443 96a25ac7 0adb1bcb b72584f8 55cc4545 1342b769 01348cf7 c9088e08 67958446 e6b34715 3412c1f6 88bbca8e
    aefa7ee2 2bb9a982 69ae93a9 4e9b7018 b4f65e43 eee6bf19 354f1744 93f11939 15b4f73a c07d87c6 9ea2727d 3006d324
    09ad15a4 c2c76846 d2b423b8 4d5e79e8 be5cd158 efc38f2b 790c36de 42cc6878 369f0560 d09aace4 2fbabd48 ece7991a
    20eccc18 2485b3e7 11b9ff5f 85dcab5c 6ef2646b 09df077b d0dee717 618a20f7 3b7a97ee 081e4541 ef2d64fa 23368eb7
    75041364 03d11448 198a0b2e 644fce24 4c0a0e11 cefa8a60 03d7db87 c49bcb74 a53dbe03 65193691 8f31a5de cfa16db5
    e79f1f93 2db9f867 6d211c29 2a9218b6 a7a1ebff 07dca627 c1ec8d40 0d0429af 2e282828 34940c73 3746a0c8 8fb71ef4
    d5fcec8d ff28b341 148564ba e6a640a2 d35b52b0 234df871 254f791f 8360888a be8ca26b d64bbee3 03b83798 81e7a8b9
    e581a648 4e43b81d 85c3915f ba9f9df7 24031852 be687891 47bd7465 dae44c19 0b599cdb bdcefcf5 3fa3c037 7883b061
    852ad830 8574bb5c 078bab03 8550dfd7 565df727 be4246d5 41f698cd 38c651b4 0d394f9c aafec5e4
    """,
}


def is_copy(text: str, place: Path) -> bool:
    """Whether the text is that of the file at this place under nestml_models, now or in an earlier release."""
    installed = INSTALLED / place
    if not installed.is_file():
        return False
    digest = hashlib.sha256(text.encode()).hexdigest()[:8]
    return text == installed.read_text() or any(digest in digests.split() for digests in _DIGESTS.values())
