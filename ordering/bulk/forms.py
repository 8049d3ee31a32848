from carriers.forms import Ccna
from foundation.uploads import UploadForm


class OrderFileForm(UploadForm):
    ccna = Ccna(label="Carrier", required=False, help_text="The CCNA of the carrier that these orders are for.")
