"""xmlsec1 reads what atomgen writes, and atomgen what xmlsec1 writes."""

import re

import pytest
from conftest import SHARED

DSIG = "http://www.w3.org/2000/09/xmldsig#"
XMLENC = "http://www.w3.org/2001/04/xmlenc#"
EXCLUSIVE = "http://www.w3.org/2001/10/xml-exc-c14n#"
VERIFY = ["xmlsec1", "--verify", "--enabled-key-data", "key-name,rsa", "--pubkey-cert-pem"]


@pytest.fixture
def keyed(blog):
    for name in ("one", "two"):
        files = ["-keyout", f"../{name}.pem", "-out", f"{name}.crt"]
        blog.run("openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", f"/CN={name}", *files)
    return blog.post("a", '## Same\n\nSecret é & "words"\n\n```\nblank \n```').post("b", "## Same")


def sign_everything(keyed):
    """Returns the signed documents."""
    keyed.configure("language = 'en'\nfeed.content = 'xhtml'")
    keyed.put("atomgen.toml", keyed.read("atomgen.toml") + "[sign]\nkey = '../one.pem'\nentries = true\n")
    keyed.put("atomgen.toml", keyed.read("atomgen.toml") + "certificate = 'one.crt'").run("atomgen", "build")
    return list((keyed.root / "public").rglob("*.atom"))


@pytest.mark.shared
def test_signed_documents_are_valid_by_the_schema(keyed):
    keyed.run("jing", "-c", SHARED / "specs/atom.rnc", *sign_everything(keyed))


def test_xmlsec1_verifies_feeds_documents_and_a_copied_entry(keyed):
    documents = sign_everything(keyed)
    entry = re.search(r"<entry.*?</entry>", keyed.read("public/feed.atom"), re.DOTALL).group()
    keyed.put(
        "planet.atom", f"<feed xmlns='http://www.w3.org/2005/Atom' xmlns:p='urn:x:p' xml:lang='de'>{entry}</feed>"
    )
    for document in [*documents, "planet.atom"]:
        keyed.run("xmlsec1", "--verify", "--trusted-pem", "one.crt", document)
        keyed.run(*VERIFY, "two.crt", document, code=1)
    # The certificate in the document is the signer's, and must not be what is trusted.
    keyed.run("atomgen", "verify", "public/feed.atom", "--key", "two.crt", code=1)
    keyed.put("atomgen.toml", keyed.read("atomgen.toml").replace("one.crt", "two.crt"))
    assert "for another key" in keyed.run("atomgen", "build", code=1)


@pytest.mark.parametrize(
    ("form", "transform", "code"),
    [
        (EXCLUSIVE, f'<Transform Algorithm="{EXCLUSIVE}"/>', 0),
        ("http://www.w3.org/TR/2001/REC-xml-c14n-20010315", "", 0),
        (
            EXCLUSIVE,
            '<Transform Algorithm="http://www.w3.org/TR/1999/REC-xpath-19991116"><XPath>0</XPath></Transform>',
            1,
        ),
    ],
)
def test_atomgen_verifies_what_xmlsec1_signs_unless_it_leaves_parts_out(keyed, form, transform, code):
    keyed.configure("language = 'en'").run("atomgen", "build")
    template = f"""<Signature xmlns="{DSIG}"><SignedInfo><CanonicalizationMethod Algorithm="{form}"/>
        <SignatureMethod Algorithm="http://www.w3.org/2001/04/xmldsig-more#rsa-sha256"/><Reference URI="">
        <Transforms><Transform Algorithm="{DSIG}enveloped-signature"/>{transform}</Transforms>
        <DigestMethod Algorithm="{XMLENC}sha256"/><DigestValue/></Reference></SignedInfo><SignatureValue/></Signature>"""
    keyed.put("template.xml", keyed.read("public/feed.atom").replace("</feed>", f"<!-- c -->{template}</feed>"))
    keyed.run("xmlsec1", "--sign", "--privkey-pem", "../one.pem", "--output", "signed.atom", "template.xml")
    keyed.run("atomgen", "verify", "signed.atom", "--key", "one.crt", code=code)
    keyed.put("changed.atom", keyed.read("signed.atom").replace("Secret", "Public"))
    keyed.run("atomgen", "verify", "changed.atom", "--key", "one.crt", code=1)


@pytest.mark.parametrize("cipher", ["aes256-gcm", "aes128-cbc"])
def test_xmlsec1_decrypts_for_each_recipient_and_the_signature_holds(keyed, cipher):
    keyed.configure(f"sign.key = '../one.pem'\nencrypt = {{recipients = ['one.crt', 'two.crt'], cipher = '{cipher}'}}")
    keyed.run("atomgen", "build")
    keyed.run("atomgen", "validate", "public/feed.atom")
    for key in ("../one.pem", "../two.pem"):
        keyed.run("xmlsec1", "--decrypt", "--privkey-pem", key, "--output", "plain.atom", "public/feed.atom")
        assert "Secret" in keyed.read("plain.atom")
        keyed.run(*VERIFY, "one.crt", "plain.atom")


@pytest.mark.parametrize(
    ("cipher", "session"),
    [(f"{XMLENC}aes128-cbc", "aes-128"), ("http://www.w3.org/2009/xmlenc11#aes256-gcm", "aes-256")],
)
def test_atomgen_decrypts_what_xmlsec1_encrypts(keyed, cipher, session):
    keyed.configure().run("atomgen", "build")
    data = "<CipherData><CipherValue/></CipherData>"
    key = f'<EncryptedKey xmlns="{XMLENC}"><EncryptionMethod Algorithm="{XMLENC}rsa-oaep-mgf1p"/>{data}</EncryptedKey>'
    start = f'<EncryptedData xmlns="{XMLENC}" Type="{XMLENC}Element"><EncryptionMethod Algorithm="{cipher}"/>'
    keyed.put("template.xml", f'{start}<KeyInfo xmlns="{DSIG}">{key}</KeyInfo>{data}</EncryptedData>')
    keys = ["--pubkey-cert-pem", "one.crt", "--session-key", session]
    keyed.run(
        "xmlsec1", "--encrypt", *keys, "--xml-data", "public/feed.atom", "--output", "secret.atom", "template.xml"
    )
    keyed.put("plain.atom", keyed.run("atomgen", "decrypt", "secret.atom", "--key", "../one.pem"))
    assert keyed.run("xmllint", "--c14n", "plain.atom") == keyed.run("xmllint", "--c14n", "public/feed.atom")
