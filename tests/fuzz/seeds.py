"""Small sound inputs for the fuzzer to start from."""

from enrich.marc.iso2709 import build

LEADER = "00000nam a2200000 i 4500"
_MARC8 = [("001", b"m1"), ("100", b"1 \x1faDvo\xe9r\xe2ak &#x66F9;"), ("880", b"1 \x1f6100-01/$1\x1fa\x1b$1!0R!C'")]
_UTF8 = [("001", b"u1"), ("100", "1 \x1fa曹雪芹\x1fd清".encode()), ("245", b"10\x1faHong lou meng")]
_BIG5 = [("001", b"b1"), ("245", "10\x1fa許功蓋的故事".encode("cp950"))]

SEEDS = {
    "iso2709": [
        build(LEADER, _UTF8) + b"\n" + build(LEADER.replace(" a22", "  22"), _MARC8),
        build(LEADER, _UTF8, [2, 0, 1]),
        build(LEADER.replace(" a22", "  22"), _BIG5),
    ],
    "text": [
        b"=LDR  00000nam\\\\2200000\\i\\4500\r\n=001  k1\r\n=100  1\\$aZola, {acute}Emile$c{dollar}5 &#x66F9;\r\n"
        b"=880  1\\$a{esc}{dollar}1!0R{esc}(B\r\n  and more\r\n\r\n",
        "000000001 FMT   L BK\n000000001 LDR   L 00000nam^a2200000^i^4500\n000000001 1001  L $$a曹雪芹$$d清\n".encode(),
        b'<?xml version="1.0"?><m:collection xmlns:m="x"><!-- c --><m:record type="a"><m:leader>' + LEADER.encode()
        + b'</m:leader><m:controlfield tag="001">x1</m:controlfield><m:datafield tag="100" ind1="1" ind2=" ">'
        b'<m:subfield code="a">A &amp; <![CDATA[B]]>&#10;</m:subfield></m:datafield></m:record></m:collection>',
        b'[{"leader":"' + LEADER.encode() + b'","fields":[{"001":"j1"},'
        b'{"100":{"ind1":"1","ind2":" ","subfields":[{"a":"\\u66f9 \\"x\\""}]}}],"_id":[1]}]',
    ],
}  # fmt: skip
