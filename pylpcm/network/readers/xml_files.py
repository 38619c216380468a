"""What GraphML and GEXF files share: their text as a tree of elements."""

import re
from xml.etree import ElementTree

from pylpcm.errors import InputError
from pylpcm.network.readers.decoding import decode
from pylpcm.network.readers.options import ReadOptions

DECLARED_ENCODING = re.compile(rb"<\?xml[^>]{0,99}encoding=[\"']((?!utf-?(?:8|16|32))[\w-]+)", re.I)


def parse_xml(data: bytes, options: ReadOptions) -> ElementTree.Element:
    declared = DECLARED_ENCODING.match(data)
    text = decode(data, options.encoding or (declared[1].decode() if declared else None)).lstrip()
    if "<!ENTITY" in text:  # which can swell without bound
        raise InputError("The file defines XML entities, which are not read. Write them out.")
    return ElementTree.fromstring(text)
